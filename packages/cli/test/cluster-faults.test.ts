import { readdirSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { afterIteration, als, data, fitOn, once, until } from './cluster-fit.ts';
import { Rig } from './cluster-rig.ts';

const quick = { HALFSTEP_WORKER_TIMEOUT: '1.5' };

let rig: Rig;
let expected: string;

const fit = (onEvent?, settings?, master = rig.redis.url) => fitOn(rig, master, onEvent, settings);
/** The worker has finished one of its three tasks of that half-step. */
const midTask = (worker, strike) =>
  once((event) => event.stage === 'users 5' && event.worker.endsWith(`:${worker.pid}`), strike);
const addWorkers = (count, env) =>
  Promise.all(Array.from({ length: count }, () => rig.addWorker('512m', env)));
const checkpointFiles = () =>
  readdirSync(rig.path('home'), { recursive: true }).filter((path) => /^checkpoints.*\.arrow$/.test(path));

beforeAll(async () => {
  rig = await Rig.start();
  rig.writeRatings('ratings.csv', data);
  expected = (await fit(undefined, {}, 'local[2]')).digest;
});
beforeEach(async () => {
  await rig.killAll();
  rig.ask('FLUSHALL');
  rmSync(rig.path('home'), { recursive: true, force: true });
});
afterAll(() => rig.close());

test('1, 2 and 3 workers give the local model, and leave no keys when they drain', async () => {
  const workers = [];
  while (workers.length < 3) {
    workers.push(await rig.addWorker());
    const { digest, of } = await fit();
    expect(digest).toBe(expected);
    expect(new Set(of('task').map(({ worker }) => worker)).size).toBe(workers.length);
    expect(rig.keys('*:job*')).toEqual([]);
  }
  for (const settings of [{ solver: 'cg' }, { implicitPrefs: false, bias: true, numItemBlocks: 2 }])
    expect((await fit(undefined, settings)).digest).toBe((await fit(undefined, settings, 'local[1]')).digest);
  for (const worker of workers) worker.signal('SIGTERM');
  await Promise.all(workers.map((worker) => worker.succeeds()));
  expect(rig.keys()).toEqual([]);
  const lines = workers[0].stderr
    .split('\n')
    .filter((line) => line.startsWith('{'))
    .map((line) => JSON.parse(line));
  expect(lines).toContainEqual(expect.objectContaining({ job: 'job', stage: 'items 1', block: 0 }));
});

test("the driver's link carries the ratings once, and no factors outwards", async () => {
  const rows = 200_000;
  rig.writeRatings('large.csv', { rows, users: 5000, items: 5000, seed: 1 });
  await addWorkers(2);
  const before = rig.statistic('total_net_input_bytes');
  const { stdout } = await rig
    .run(['train', 'large.csv', '--out', 'large', '--rank', '64', '--max-iter', '2', '--format', 'json'])
    .succeeds();
  const events = readFileSync(rig.path('home/runs', JSON.parse(stdout).id, 'events.jsonl'), 'utf8');
  const byWorkers = [...events.matchAll(/"storedBytes":(\d+)/g)].reduce(
    (sum, [, bytes]) => sum + Number(bytes),
    0,
  );
  const bytesEach = (rig.statistic('total_net_input_bytes') - before - byWorkers) / rows;
  // A rating takes 8 bytes. The start factors would add 6, and a second crossing at least 8.
  expect(bytesEach).toBeGreaterThan(7);
  expect(bytesEach).toBeLessThan(12);
});

test('a worker is killed mid-task, and with the default time-outs work resumes within 15 s', async () => {
  const [victim] = await addWorkers(2);
  let killedAt;
  const { digest, of } = await fit(midTask(victim, ({ at }) => (victim.signal('SIGKILL'), (killedAt = at))));
  expect(digest).toBe(expected);
  expect(of('retry')[0]).toMatchObject({ reason: 'the worker stopped answering' });
  // The 8 s lease is Redis's to time, so load on this machine adds little.
  expect(of('task').find(({ attempt }) => attempt > 1).startedAt - killedAt).toBeLessThan(15_000);
  expect(rig.keys('*:worker:*')).toHaveLength(1);
});

test('a worker is frozen past its lease, thawed, and joins again', async () => {
  const [victim] = await addWorkers(2, quick);
  const freeze = midTask(victim, () => victim.signal('SIGSTOP'));
  const { digest } = await fit(
    (event) => (freeze(event), event.type === 'retry' && victim.signal('SIGCONT')),
  );
  expect(digest).toBe(expected);
  await victim.says('Lost touch with the cluster');
  await until(() => rig.keys('*:worker:*')).toHaveLength(2);
  await until(() => rig.keys('*:job*')).toEqual([]);
});

test('all workers are replaced', async () => {
  const old = await addWorkers(2, quick);
  const replace = afterIteration(5, () => {
    for (const worker of old) worker.signal('SIGKILL');
    for (let count = 0; count < 2; count++) rig.run(['worker', '--cores', '1']);
  });
  const { digest, of } = await fit(replace);
  expect(digest).toBe(expected);
  expect(of('retry').length).toBeGreaterThan(0);
  expect(of('iteration')).toHaveLength(als.maxIter);
});

test('Redis restarts empty', async () => {
  await addWorkers(2);
  let restarted;
  const { digest, of } = await fit(afterIteration(5, () => (restarted = rig.redis.restart())));
  await restarted;
  expect(digest).toBe(expected);
  expect(of('resume')).toMatchObject([{ iteration: 3 }]);
});

test.each([
  ['ratings', once.bind(null, ({ stage }) => stage === 'items 1'), '*:data:users-ratings*'],
  // Workers may have fetched them already, but the checkpoint has yet to.
  ['factors', afterIteration.bind(null, 6), '*:data:users-????????-*'],
])('a block of %s is corrupted in Redis', async (_, when, pattern) => {
  await addWorkers(2);
  const { digest, of } = await fit(
    when(() => rig.keys(pattern).forEach((key) => rig.ask('SETRANGE', key, '2000', 'damage'))),
  );
  expect(digest).toBe(expected);
  expect(of('warning').map(({ message }) => message)).toContainEqual(
    expect.stringContaining('fails its checksum'),
  );
});

test('the input file changes mid-fit, and then Redis loses the blocks', async () => {
  await addWorkers(2);
  const change = afterIteration(
    5,
    () => (rig.writeRatings('ratings.csv', { ...data, seed: 2 }), rig.ask('FLUSHALL')),
  );
  try {
    const { digest, of } = await fit(change);
    expect(digest).toBe(expected);
    expect(of('resume')).toHaveLength(1);
  } finally {
    rig.writeRatings('ratings.csv', data);
  }
});

test('the driver is killed: its keys expire, and the next run resumes, past a truncated checkpoint', async () => {
  const maxIter = 60;
  const local = (await fit(undefined, { maxIter }, 'local[2]')).digest;
  await addWorkers(2);
  const flags = '--implicit-prefs --rank 8 --num-blocks 6 --checkpoint-interval 3'.split(' ');
  const train = (env) =>
    rig.run(['train', 'ratings.csv', '--out', 'resumed', '--max-iter', String(maxIter), ...flags], env);
  const killAfter = async (driver, text) => {
    await driver.says(text);
    driver.signal('SIGKILL');
    expect(await driver.exited).toBe(null);
  };

  await killAfter(train({ HALFSTEP_KEY_TIMEOUT: '2' }), 'Checkpoint of iteration 6');
  await until(() => rig.keys('*:job*')).toEqual([]);
  const second = train();
  await killAfter(second, 'Checkpoint of iteration 24');
  expect(second.stderr).toMatch(/Resuming from the checkpoint of iteration \d+/);

  const iterationOf = (path) => Number(path.split('/').at(-2));
  const [newest, older] = checkpointFiles()
    .filter(iterationOf)
    .sort((left, right) => iterationOf(right) - iterationOf(left));
  truncateSync(rig.path('home', newest), 1000);
  const { stderr } = await train().succeeds();
  expect(stderr).toContain('Passing over a checkpoint');
  expect(stderr).toContain(`Resuming from the checkpoint of iteration ${iterationOf(older)}\n`);
  expect(rig.digest('resumed')).toBe(local);
  expect(checkpointFiles()).toEqual([]);
});

test('an interrupted driver leaves no keys', async () => {
  await addWorkers(1);
  const driver = rig.run(['train', 'ratings.csv', '--out', 'never', '--max-iter', '100000']);
  await driver.says('Iteration 3/');
  driver.signal('SIGINT');
  expect(await driver.exited).toBe(130);
  await until(() => rig.keys('*:job*')).toEqual([]);
});

test('Redis memory, worker caches and the disk stay flat over 200 iterations', async () => {
  await addWorkers(1);
  const samples = [];
  const sample = ({ type, iteration }) => {
    if (type !== 'checkpoint' || iteration % 10 !== 0 || iteration < 30) return;
    const keys = rig.keys();
    const total =
      "local sum = 0 for _, key in ipairs(KEYS) do sum = sum + (redis.call('MEMORY', 'USAGE', key) or 0) end return sum";
    samples.push({
      redis: Number(rig.ask('EVAL', total, String(keys.length), ...keys)),
      disk: checkpointFiles().reduce((sum, path) => sum + statSync(rig.path('home', path)).size, 0),
      cache: JSON.parse(
        rig.ask(
          'GET',
          keys.find((key) => key.includes(':worker:')),
        ),
      ).cachedBytes,
    });
  };
  await fit(sample, { maxIter: 200, numBlocks: 2, checkpointInterval: 10 });
  expect(samples).toHaveLength(17);
  // One iteration's factors, were they left behind each time, would be 170 times this.
  const factorBytes = (data.users + data.items) * als.rank * 4;
  for (const kind of ['redis', 'disk', 'cache'])
    expect(samples.at(-1)[kind]).toBeLessThan(
      Math.max(...samples.slice(0, 8).map((each) => each[kind])) + 2 * factorBytes,
    );
});
