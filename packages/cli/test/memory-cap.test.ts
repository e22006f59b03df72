import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { submit } from '@halfstep/sdk';
import { Rig } from './cluster-rig.ts';

const DRIVER = fileURLToPath(new URL('capped-driver.mjs', import.meta.url));
const TASK_STAGES = ['scatter', 'sort', 'user blocks', 'item blocks', 'starting users', 'items 2', 'top'];
const FATAL_EVENTS = [
  ...['load', 'clean', 'split'].map((stage) => ({ type: 'stageEnd', stage })),
  ...TASK_STAGES.map((stage) => ({ type: 'task', stage })),
  { type: 'checkpoint' },
  ...['evaluate', 'refit', 'save', 'version', 'publish'].map((stage) => ({ type: 'stageEnd', stage })),
];
/** Each kill costs a whole run more, so by default every third is tried. */
const KILLS = FATAL_EVENTS.filter((_, at) => process.env.HALFSTEP_TEST_ALL_FAULTS || at % 3 === 1);

let rig: Rig;
beforeAll(async () => {
  rig = await Rig.start({ HALFSTEP_WORKER_TIMEOUT: '1.5' });
  rig.writeRatings('integers.csv', { rows: 150_000, users: 9000, items: 5000, seed: 1 });
  const text = readFileSync(rig.path('integers.csv'), 'utf8').replace(/^(\d+),/gm, 'user-é$1,item-');
  writeFileSync(rig.path('text.csv'), text);
});
afterAll(() => rig.close());

const jobOn = (ids: string) => ({
  name: 'capped',
  interactions: rig.path(`${ids}.csv`),
  clean: { minUserCount: 9 },
  split: { by: 'random' },
  als: { rank: 8, maxIter: 3, solver: 'cg', implicitPrefs: true, regOffset: 0.01, checkpointInterval: 2 },
  evaluate: { metrics: ['ndcg@10', 'rmse'] },
  publish: { to: rig.path('top.csv'), top: 3, coldUsers: 'popular' },
});

const resultOf = ({ evaluation, iterations }) => ({
  evaluation,
  losses: iterations.map(({ loss }) => loss),
  model: rig.digest('model'),
  published: readFileSync(rig.path('top.csv'), 'utf8'),
});

function drive(job, options, fatal?) {
  for (const made of ['model', 'top.csv']) rmSync(rig.path(made), { recursive: true, force: true });
  const args = [
    job,
    { home: rig.path('home'), out: rig.path('model'), ...options },
    ...(fatal ? [fatal] : []),
  ];
  return promisify(execFile)(process.execPath, [DRIVER, ...args.map((arg) => JSON.stringify(arg))]);
}
const run = async (job, options) => resultOf(JSON.parse((await drive(job, options)).stdout));
const scratch = () =>
  existsSync(rig.path('home/scratch')) ? readdirSync(rig.path('home/scratch'), { recursive: true }) : [];

describe.each(['integers', 'text'])('with ids that are %s, a tiny cap changes no bits', (ids) => {
  let expected;
  beforeAll(async () => void (expected = await run(jobOn(ids), { master: 'local[2]' })));

  test.each(['local[2]', 'local-cluster[2,1,256]'])('on %s', async (master) => {
    expect(await run(jobOn(ids), { master, memory: '256m' })).toEqual(expected);
    expect(scratch()).toEqual([]);
  });

  test('in a job with nothing to clean', async () => {
    const job = {
      ...jobOn(ids),
      clean: {},
      split: undefined,
      evaluate: undefined,
      als: { rank: 4, maxIter: 2, bias: true },
    };
    expect(await run(job, { memory: '256m' })).toEqual(await run(job, {}));
  });
});

describe('a capped job ends in the same bits', () => {
  let expected;
  beforeAll(async () => void (expected = await run(jobOn('text'), {})));

  test.each(KILLS)('after a kill at %j', async (fatal) => {
    await expect(drive(jobOn('text'), { memory: '256m' }, fatal)).rejects.toMatchObject({
      signal: 'SIGKILL',
    });
    expect(scratch().join()).toMatch(fatal.type === 'task' ? /-spill\/\w/ : /halfstep-/);
    expect(await run(jobOn('text'), { memory: '256m' })).toEqual(expected);
    expect(scratch()).toEqual([]);
  });

  test('when a worker is killed and Redis is emptied in each stage of tasks', async () => {
    const workers = [await rig.addWorker('256m'), await rig.addWorker('256m')];
    const [waiting, joining] = [new Set(TASK_STAGES), []];
    const onProgress = ({ type, stage, worker }) => {
      if (type !== 'task' || !waiting.delete(stage)) return;
      workers.find(({ pid }) => worker.endsWith(`:${pid}`))?.signal('SIGKILL');
      rig.ask('FLUSHALL');
      joining.push(rig.addWorker('256m').then((added) => workers.push(added)));
    };
    const places = { home: rig.path('home'), out: rig.path('model'), overwrite: true };
    const { record } = await submit(jobOn('text'), {
      ...places,
      master: rig.redis.url,
      memory: '256m',
      onProgress,
      onWarning() {},
    });
    await Promise.all(joining);
    expect([...waiting]).toEqual([]);
    expect(resultOf(record)).toEqual(expected);
  });
});

test('tuning and a ranker give the same bits under a tiny cap', async () => {
  const rows = readFileSync(rig.path('integers.csv'), 'utf8').split('\n').slice(1, 70_000);
  writeFileSync(
    rig.path('timed.csv'),
    `user,item,rating,time\n${rows.map((row, at) => `${row},${1.6e9 + ((at * 7919) % 1e7)}\n`).join('')}`,
  );
  const job = {
    ...jobOn('timed'),
    clean: { minUserCount: 9 },
    tune: { grid: { 'als.rank': [2, 4] } },
    evaluate: { metrics: ['ndcg@10'] },
    ranker: { maxUsers: 200, candidates: 10, maxIter: 5 },
  };
  expect(await run(job, { memory: '256m' })).toEqual(await run(job, {}));
});
