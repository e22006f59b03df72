import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { ALS } from '@halfstep/sdk';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Rig } from './cluster-rig.ts';

let rig: Rig;
const train = (out, ...flags) =>
  rig.run(['train', 'ratings.csv', '--out', out, '--rank', '64', '--max-iter', '2', ...flags]);

beforeAll(async () => {
  rig = await Rig.start();
  rig.writeRatings('ratings.csv', { rows: 30_000, users: 3000, items: 3000, seed: 1 });
  await train('local', '--master', 'local').succeeds();
});
afterEach(() => rig.killAll());
afterAll(() => rig.close());

test('local-cluster gives the local model, and leaves no process behind', async () => {
  const driver = train('clustered', '--master', 'local-cluster[2,1]');
  await driver.says('Fitting');
  const childList = `/proc/${driver.pid}/task/${driver.pid}/children`;
  const children = existsSync(childList) ? readFileSync(childList, 'utf8').split(' ').filter(Boolean) : [];
  await driver.succeeds();
  expect(rig.digest('clustered')).toBe(rig.digest('local'));
  expect(children.filter((pid) => existsSync(`/proc/${pid}`))).toEqual([]);
});

test('top-k for all users runs on the workers, and status lists them', async () => {
  const recommend = (...flags) => rig.run(['recommend', 'local', '--all-users', ...flags]);
  const waiting = recommend();
  await waiting.says('No workers have joined');
  const table = await rig.run(['status', '--format', 'table']).succeeds();
  expect(table.stdout).toMatch(/No workers\n\njob +driver[^]*waits: No workers have joined/);

  const worker = await rig.addWorker();
  expect((await waiting.succeeds()).stdout).toBe((await recommend('--master', 'local').succeeds()).stdout);
  expect(worker.stderr).toContain('"stage":"top"');
  const csv = await rig.run(['status']).succeeds();
  expect(csv.stdout).toMatch(new RegExp(`^kind,name,state.*\nworker,.*:${worker.pid},(idle|busy),`));
});

test.each([
  [['worker', '--master', 'local'], 2, "needs a cluster's Redis"],
  [['worker', '--memory', 'lots'], 2, '--memory is "lots"'],
  [['train', 'ratings.csv', '--out', 'x', '--master', 'local-cluster[0,1]'], 2, 'needs 1 to 64 workers'],
  [['train', 'ratings.csv', '--out', 'x', '--master', 'local-cluster[1,1,50]'], 2, 'needs at least 256m'],
])('%j is refused', async (args, exitCode, message) => {
  const command = rig.run(args);
  expect(await command.exited).toBe(exitCode);
  expect(command.stderr).toContain(message);
});

test("a local run loads none of the cluster's libraries", async () => {
  const listLoaded = `process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));`;
  writeFileSync(rig.path('list-loaded.cjs'), listLoaded);
  const loadedBy = async (...args) =>
    (await rig.run(args, { NODE_OPTIONS: '--require ./list-loaded.cjs' }).succeeds()).stderr;
  const libraries = /node_modules\/(bullmq|ioredis|pino)\//;
  expect(await loadedBy('status')).toMatch(libraries);
  expect(await loadedBy('train', 'ratings.csv', '--out', 'light', '--master', 'local')).not.toMatch(
    libraries,
  );
});

test('between checkpoints the driver holds no factors, even after it has resumed', async () => {
  setFlagsFromString('--expose-gc');
  // Buffers are otherwise freed in the background, after the collection.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
  const collectGarbage = runInNewContext('gc');
  const heldBytes = () => (collectGarbage(), collectGarbage(), process.memoryUsage().arrayBuffers);
  rig.writeRatings('wide.csv', { rows: 60_000, users: 40_000, items: 100, seed: 1 });
  await rig.addWorker();
  const held = [];
  const onProgress = ({ type, iteration, counts }) => {
    if (counts || type === 'iteration') held.push(heldBytes());
    if (type === 'iteration' && iteration === 3 && held.length === 4) rig.ask('FLUSHALL');
  };
  const model = await new ALS({ rank: 100, maxIter: 4, checkpointInterval: 2 }).fit(rig.path('wide.csv'), {
    ...{ master: rig.redis.url, home: rig.path('home') },
    ...{ onProgress, onWarning: () => undefined },
  });
  expect(held).toHaveLength(6);
  expect(Math.max(...held) - held[0]).toBeLessThan((model.summary.counts.users * 100 * 4) / 2);
});
