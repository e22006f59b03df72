import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { LocalCluster, readClusterStatus } from '../src/index.ts';
import { heldTask, threadEntry, task, testCluster, until, version } from './test-cluster.ts';

const activeTasks = (master) => async () => (await readClusterStatus(master)).workers[0]?.activeTasks;
const times = (count, make) => Array.from({ length: count }, (_, block) => make(block));

test('a short job is not kept behind a long one', async () => {
  const cluster = await testCluster();
  await cluster.addWorker();
  const [long, short] = [await cluster.open(), await cluster.open()];
  const { held, release } = heldTask();
  const many = Promise.all(times(60, (block) => long.session.run({ ...held, block })));
  const few = Promise.all(times(8, (block) => short.session.run({ ...held, block })));
  await until(async () =>
    (await readClusterStatus(cluster.master)).jobs.map((job) => job.activeTasks),
  ).toEqual([4, 4]);
  release();
  await few;
  expect(long.of('task').length).toBeLessThan(30);
  await many;
});

test('a draining worker finishes what it started, hands back the rest, and leaves no keys', async () => {
  const cluster = await testCluster();
  const leaving = await cluster.addWorker();
  const { session, of } = await cluster.open();
  const { held, release } = heldTask();
  const runs = Promise.all(times(6, (block) => session.run({ ...held, block })));
  await until(activeTasks(cluster.master)).toBe(3);
  const stopped = leaving.stop();
  release();
  await stopped;
  await until(() => of('task').length).toBe(3);
  const staying = await cluster.addWorker();
  await runs;
  expect(of('task').filter(({ attempt }) => attempt === 1).length).toBeGreaterThanOrEqual(5);
  await Promise.all([session.close(), staying.stop()]);
  expect(await cluster.client.keys('*')).toEqual([]);
});

test('what a task stores after its job has ended is deleted', async () => {
  const cluster = await testCluster();
  const worker = await cluster.addWorker();
  const { session } = await cluster.open();
  const { held, release } = heldTask();
  const output = { matrix: { key: 'm', width: 1, bounds: [0, 9] }, part: 0 };
  const run = expect(session.run({ ...held, output })).rejects.toThrow('closed');
  await until(activeTasks(cluster.master)).toBe(1);
  await Promise.all([session.close(), run]);
  release();
  await worker.stop();
  expect(await cluster.client.keys('*')).toEqual([]);
});

test.each([
  ['every connection is cut', ({ client }) => client.client('KILL', 'TYPE', 'normal')],
  ['Redis is flushed', ({ client }) => client.flushall()],
  ['Redis restarts', ({ redis }) => redis.restart()],
])('tasks finish though %s', async (_, fault) => {
  const cluster = await testCluster();
  await cluster.addWorker();
  const { session, of } = await cluster.open();
  const { held, release } = heldTask();
  const runs = Promise.all(times(6, (block) => session.run({ ...held, block })));
  await until(activeTasks(cluster.master)).toBe(3);
  await fault(cluster);
  await until(() => of('retry').length).toBeGreaterThan(0);
  release();
  await runs;
});

test("a living driver's keys are prolonged", async () => {
  const { open, client } = await testCluster();
  const { session } = await open({ timeouts: { keyMs: 4000 } });
  await session.store.put('b', { a: Int32Array.of(1) });
  const [key] = await client.keys('*:data:*');
  await client.persist(key);
  await until(() => client.pttl(key)).toBeGreaterThan(0);
});

test('a block that kills worker after worker fails its job, and the others are not blamed', async () => {
  vi.stubEnv('HALFSTEP_WORKER_TIMEOUT', '1');
  onTestFinished(() => void vi.unstubAllEnvs());
  const workerProgram = ['--import', 'tsx', fileURLToPath(new URL('./worker-program.ts', import.meta.url))];
  const cluster = await LocalCluster.start({ workers: 1, cores: 1, version, workerProgram, threadEntry });
  onTestFinished(() => cluster.close());
  const session = await cluster.open({ name: 'deadly' });
  const [killer, bystander] = await Promise.allSettled([
    session.run(task('crash')),
    session.run(task('echo', { block: 1 })),
  ]);
  expect(killer.reason.message).toMatch(
    /^4 workers stopped while they ran block 0 of stage "test": .*--memory/,
  );
  expect(bystander.status).toBe('fulfilled');
});
