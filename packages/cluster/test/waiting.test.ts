import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readClusterStatus } from '../src/index.ts';
import { task, testCluster, until } from './test-cluster.ts';

const MB = 2 ** 20;
const brief = { timeouts: { waitMs: 300 } };

test('with no workers a job says so, shows it in the status, and goes on when one joins', async () => {
  const cluster = await testCluster({ password: 'hunter2' });
  const { session, waiting } = await cluster.open({ name: 'nightly' });
  const run = session.run(task('echo'));
  await until(waiting).toMatch(/^No workers have joined.*halfstep worker --master/);
  await until(() => readClusterStatus(cluster.master)).toMatchObject({
    queueDepth: 1,
    jobs: [{ name: 'nightly', stage: 'test', waiting: waiting() }],
  });
  expect(JSON.stringify(await readClusterStatus(cluster.master))).not.toContain('hunter2');
  await cluster.addWorker();
  await run;
  await until(() => readClusterStatus(cluster.master)).toMatchObject({
    queueDepth: 0,
    problems: [],
    workers: [{ cores: 1, memoryBytes: 300 * MB, kernel: 'test', version: '1.0.0', finishedTasks: 1 }],
  });
});

test('a worker of another release or protocol is refused by name', async () => {
  const cluster = await testCluster();
  const worker = await cluster.addWorker({ version: '0.9.0' });
  const run = async () => (await cluster.open(brief)).session.run(task('echo'));
  await expect(run()).rejects.toThrow(
    /Gave up.*refused: it runs halfstep 0.9.0 .*driver runs halfstep 1.0.0/,
  );
  await worker.stop();
  await cluster.client.sadd('halfstep:workers', 'w1');
  await cluster.client.set(
    'halfstep:worker:w1',
    JSON.stringify({ protocol: 99, version: '7.0.0', name: 'far:1' }),
  );
  await expect(run()).rejects.toThrow('Worker far:1 is refused: it runs halfstep 7.0.0 (protocol 99)');
  expect((await readClusterStatus(cluster.master)).problems[0]).toContain('protocol 99');
});

test('a block too large for every worker names the remedy that its owner gives', async () => {
  const cluster = await testCluster();
  await cluster.addWorker({ memory: '258m' });
  const run = async (blockBytes, rows, advice?) => {
    const { session } = await cluster.open(brief);
    await session.store.put('b', { a: new Uint8Array(blockBytes) });
    const output = { matrix: { key: 'm', width: 1, bounds: [0, rows] }, part: 0 };
    return session.run(task('fill', { blocks: { given: 'b' }, output, advice }));
  };
  const advice = { toFit: (size) => `Shrink ${Object.values(size).map((bytes) => Math.round(bytes / MB))}` };
  await expect(run(70 * MB, 4)).rejects.toThrow(
    'needs 70 MB, and the largest worker offers 66 MB of its 258 MB. Start a worker with --memory 280m.',
  );
  await expect(run(2 * MB, 20 * MB, advice)).rejects.toThrow('258 MB. Shrink 82,66, or start a worker');
});

test.each([
  ["the driver's data", (session) => session.store.put('b', { a: new Uint8Array(12 * MB) })],
  [
    "a task's output",
    (session) =>
      session.run(
        task('fill', { output: { matrix: { key: 'm', width: 4, bounds: [0, 0.75 * MB] }, part: 0 } }),
      ),
  ],
])('a Redis with no room for %s is named, and the job goes on when there is room', async (_, act) => {
  const cluster = await testCluster({ config: { maxmemory: '8mb' } });
  await cluster.addWorker();
  const { session, waiting } = await cluster.open();
  const acting = act(session);
  await until(waiting).toContain('is full (maxmemory is 8.0 MB). Raise maxmemory');
  await cluster.client.config('SET', 'maxmemory', '0');
  await acting;
});

test('a Redis that evicts is refused', async () => {
  const cluster = await testCluster({ config: { maxmemory: '64mb', 'maxmemory-policy': 'volatile-lru' } });
  const message = /set to evict keys \(maxmemory-policy volatile-lru\).*noeviction/;
  await expect(cluster.open()).rejects.toThrow(message);
  await expect(cluster.addWorker()).rejects.toThrow(message);
  expect((await readClusterStatus(cluster.master)).problems).toEqual([expect.stringMatching(message)]);
});

test('a Redis that goes away is named, and not waited for beyond the limit', async () => {
  const cluster = await testCluster();
  const worker = await cluster.addWorker();
  const { session, waiting } = await cluster.open(brief);
  await cluster.redis.stop();
  await expect(session.store.put('b', { a: Int32Array.of(1) })).rejects.toThrow(/Gave up.*does not answer/);
  expect(waiting()).toContain(`Redis at ${cluster.master} does not answer`);
  await Promise.all([session.close(), worker.stop()]);
});

test('a Redis that refuses writes is not called silent, and its own reason is given', async () => {
  const cluster = await testCluster();
  const { session, waiting } = await cluster.open();
  await cluster.client.config('SET', 'min-replicas-to-write', '1');
  session.store.put('b', { a: Int32Array.of(1) }).catch(() => undefined);
  await until(waiting).toContain('NOREPLICAS');
});

test('data waits, and says why, while Redis takes no more clients', async () => {
  const cluster = await testCluster();
  const { session, waiting } = await cluster.open();
  await cluster.client.config('SET', 'maxclients', '1');
  const stored = session.store.put('b', { a: Int32Array.of(1) });
  await until(waiting).toMatch(/max number of clients|does not answer/);
  await cluster.client.config('SET', 'maxclients', '1000');
  await stored;
});

test.each(['driver', 'worker'])(
  'a job whose %s can pass only small commands gives up, and says why',
  async (who) => {
    const cluster = await testCluster();
    const narrow = createServer((client) => {
      const server = connect(cluster.redis.port, '127.0.0.1');
      const cut = () => [client, server].forEach((socket) => socket.destroy());
      for (const socket of [client, server])
        socket
          .on('error', cut)
          .on('close', cut)
          .on('data', (bytes) => bytes.includes(':data:') && bytes.includes('\r\nGET') && cut());
      client.pipe(server).pipe(client);
    }).listen(0, '127.0.0.1');
    await once(narrow, 'listening');
    onTestFinished(() => void narrow.close());
    const master = `redis://127.0.0.1:${narrow.address().port}`;
    vi.stubEnv('HALFSTEP_WORKER_TIMEOUT', '1');
    onTestFinished(() => void vi.unstubAllEnvs());
    await cluster.addWorker(who === 'worker' ? { master } : {});
    const { session } = await cluster.open({
      timeouts: { waitMs: 3000 },
      ...(who === 'driver' && { master }),
    });
    await session.store.put('b', { a: Int32Array.of(1) });
    const work =
      who === 'driver' ? session.store.get('b') : session.run(task('echo', { blocks: { given: 'b' } }));
    await expect(work).rejects.toThrow(/Gave up.*Cannot move data to or from Redis at 127/);
  },
);
