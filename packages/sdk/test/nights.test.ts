import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ALSModel, submit, type JobSettings } from '../src/index.ts';
import { FAULTS, generatedLog, movielensLog, Replay, retailLog, type Log } from './replay.ts';
import { useFolder } from './rows.ts';

const path = useFolder();
const als = { implicitPrefs: true, rank: 12, alpha: 5, regParam: 0.2, maxIter: 5 };
const log = generatedLog({ users: 500, items: 300, days: 7 });
const data = process.env.HALFSTEP_TEST_DATA;

let replays = 0;
function replayOf(of: Log, job: Partial<JobSettings>, source = {}) {
  const folder = path(`replay-${replays++}`);
  mkdirSync(folder);
  return new Replay(submit, folder, of, { als, ...job }, source);
}

const rowsUpTo = (night: number) =>
  log.events
    .filter(({ time }) => time < log.nights[night])
    .map(({ user, item, time }) => ({ user, item, time }));
const run = (job: Partial<JobSettings>, options = {}) =>
  submit({ interactions: { source: rowsUpTo(3) }, als, ...job } as never, {
    ...{ home: path('home'), master: 'local[1]', onWarning: () => undefined },
    ...options,
  });

describe('night after night', () => {
  test.each([
    ['with times', 'time', true],
    ['with none', 'random', false],
  ] as const)('the gates pass healthy rows %s, and refuse each fault', async (_, by, hasTime) => {
    const replay = replayOf(log, { split: { by }, evaluate: { metrics: ['ndcg@10'] } }, { hasTime });
    const first = await replay.night(1);
    const { failed, record } = await replay.night(2);
    expect([first.failed, failed]).toEqual([[], []]);
    const refusals: Record<string, string[]> = {};
    for (const fault of Object.keys(FAULTS)) refusals[fault] = (await replay.night(3, fault)).failed;
    expect(refusals).toEqual({
      'item ids swapped': ['sameIds'],
      'item column shuffled': expect.arrayContaining(['maxDrop']),
      'rank 1': ['maxDrop'],
      'half the users missing': ['maxUserDrop'],
    });

    const pairs = (night: number) => new Set(rowsUpTo(night).map(({ user, item }) => `${user} ${item}`)).size;
    expect(record.liveVersion).toMatchObject({
      id: first.record.id,
      rows: hasTime ? rowsUpTo(2).length - rowsUpTo(1).length : pairs(2) - pairs(1),
      evaluation: { againstBaseline: { 'ndcg@10': { verdict: 'better' } } },
    });
    expect(record.liveVersion!.since !== undefined).toBe(hasTime);
  });

  test.each([true, false])(
    'a window of one day, whose pairs are all replaced, passes; with times: %s',
    async (hasTime) => {
      const replay = replayOf(log, { split: { by: 'random' } }, { windowDays: 1, hasTime });
      for (const night of [2, 3]) expect((await replay.night(night)).failed).toEqual([]);
    },
  );

  test.each([true, false])(
    'a window of visitors who never return passes; with times: %s',
    async (hasTime) => {
      const events = log.events.map((event) => ({
        ...event,
        user: `${event.user}-${Math.floor((event.time - log.nights[0]) / 86_400)}`,
      }));
      const replay = replayOf({ ...log, events }, { split: { by: 'random' } }, { windowDays: 2, hasTime });
      for (const night of [2, 3]) expect((await replay.night(night)).failed).toEqual([]);
    },
  );

  test('a source that is sampled anew each night passes, even with a model that has no lead', async () => {
    for (const quarter of [0, 1]) {
      const source = rowsUpTo(3).filter((_, at) => at % 4 === quarter);
      const { record } = await run({
        name: 'sampled',
        interactions: { source },
        als: { rank: 1 },
        evaluate: {},
        gates: {},
      } as never);
      expect(record.state).toBe('succeeded');
    }
  });

  test('ids that are all new are warned of at first, and refused once the source is known to keep its pairs', async () => {
    const night = (name: string, prefix: string) => {
      const source = rowsUpTo(3).map(({ user, item }) => ({ user, item: prefix + item }));
      return run({ name, interactions: { source }, gates: {} } as never);
    };
    for (const name of ['young', 'steady', 'steady']) await night(name, '');
    expect((await night('young', 'x')).record.warnings.join()).toContain('check its ids');
    await expect(night('steady', 'x')).rejects.toThrow(/sameIds failed: only 0%/);
  });

  test.each([
    ['users.arrow', 'sameIds'],
    ['../version.json', 'maxDrop'],
  ])(
    'a live version with an empty %s does not stop the next night, which records %s as skipped',
    async (file, gate) => {
      const replay = replayOf(log, {});
      writeFileSync(join((await replay.night(0)).record.version!.folder, file), '');
      const { record } = await replay.night(1);
      expect(record.state).toBe('succeeded');
      expect(record.gates).toContainEqual(expect.objectContaining({ gate, skipped: true }));
    },
  );

  test.skipIf(!data)(
    'swapped ids are refused even when they give the live version a lead by luck',
    async () => {
      const job = { als: { ...als, rank: 16, maxIter: 10 }, split: { by: 'userTime' } } as const;
      const replay = replayOf(movielensLog(join(data!, 'movielens-small')), job);
      await replay.night(9);
      expect((await replay.night(10, 'item ids swapped')).failed).toEqual(['sameIds']);
    },
  );

  test.skipIf(!data).each([
    ['movielens-small', movielensLog, 10],
    ['online-retail', retailLog, 1],
  ])('%s by time loses no healthy night', async (name, logOf, firstNight) => {
    const real = logOf(join(data!, name));
    const replay = replayOf(real, { split: { by: 'time' }, gates: { minUsers: 1 } });
    for (let night = firstNight; night < real.nights.length; night++)
      expect((await replay.night(night)).failed).toEqual([]);
  });
});

describe('a model that must not be served', () => {
  test('is rejected with no gates, and leaves --out and the published rows as they were', async () => {
    const job = { name: 'flat', publish: { to: path('flat.csv') } };
    const options = { out: path('flat'), overwrite: true };
    await run(job, options);
    const held = () => ['flat.csv', 'flat/model.json'].map((file) => readFileSync(path(file), 'utf8'));
    const before = held();
    const collapsed = { als: { ...als, regParam: 1e9 } };
    await expect(run({ ...job, ...collapsed }, options)).rejects.toThrow(
      /usableScores failed: the factors have collapsed.*regParam/,
    );
    await expect(run({ ...job, ...collapsed, name: undefined }, options)).rejects.toMatchObject({
      code: 'DEFECTIVE_MODEL',
    });
    await expect(
      run({ ...job, als: { rank: 2 }, evaluate: {}, gates: { floor: 1 } }, options),
    ).rejects.toThrow(/floor/);
    expect(held()).toEqual(before);
  });

  test('is saved with a warning when nothing would be published', async () => {
    const { record } = await run({ als: { ...als, regParam: 1e9 } }, { out: path('warned') });
    expect(record.warnings).toEqual([expect.stringMatching(/^The factors have collapsed/)]);
    expect(existsSync(path('warned/model.json'))).toBe(true);
  });

  test('is warned of when it is clearly below popularity, and refused by beatBaseline', async () => {
    const poor = {
      als: { implicitPrefs: false, rank: 50, regParam: 0.001, maxIter: 1 },
      evaluate: { metrics: ['ndcg@10'] },
    };
    expect((await run(poor)).record.warnings.join()).toContain('clearly worse than the most popular items');
    await expect(run({ ...poor, name: 'poor', gates: { beatBaseline: true } })).rejects.toThrow(
      /beatBaseline failed/,
    );
  });
});

describe('a report', () => {
  const byTime = { split: { by: 'time' }, evaluate: { metrics: ['ndcg@10'] } } as const;

  // Users come one after another, but for the first, who comes back at the end.
  const oneByOne = () =>
    rowsUpTo(3).map((row, at) => ({
      ...row,
      time: row.user === 'u0' && at % 2 ? 1.8e9 : 1.7e9 + Number(row.user.slice(1)),
    }));

  test('counts the same kind of users on validation as on test', async () => {
    const usersOf = async (more: object) => {
      const { tuning, evaluation, warnings } = (
        await run({ ...byTime, tune: { grid: { 'als.rank': [8] } }, ...more })
      ).record;
      return { validation: tuning!.interval!.users, test: evaluation!.scoredUsers, warnings };
    };
    const skipping = await usersOf({});
    const scoring = await usersOf({ evaluate: { ...byTime.evaluate, coldUsers: 'popular' } });
    expect(scoring.validation).toBeGreaterThan(skipping.validation);
    expect(scoring.test).toBeGreaterThan(skipping.test);
    const tune = { grid: { 'clean.minUserCount': [1] } };
    expect(await usersOf({ tune })).toEqual(scoring);
    expect(
      (await usersOf({ tune, evaluate: { ...byTime.evaluate, coldUsers: 'skip' } })).warnings.join(),
    ).toContain('cannot be compared');
  });

  test('goes on with a warning when validation has only cold users', async () => {
    const { record } = await run({
      interactions: { source: oneByOne() },
      ...byTime,
      tune: { grid: { 'als.rank': [4] } },
    } as never);
    expect(record.warnings.join()).toContain('no known user to validate on');
  });

  test.each([true, false])('scores new users by fold-in; implicit: %s', async (implicitPrefs) => {
    const source = oneByOne().map((row) => ({
      ...row,
      rating: Number(row.user.slice(1)) % 8 === Number(row.item.slice(1)) % 8 ? 5 : 2,
    }));
    const job = {
      interactions: { source },
      split: byTime.split,
      evaluate: { metrics: [implicitPrefs ? 'ndcg@10' : 'rmse'] },
      als: { ...als, implicitPrefs, regParam: 0.05 },
    };
    const { newUsers, coldUsers } = (await run(job as never)).record.evaluation!;
    const [lead] = Object.values(newUsers!.againstBaseline!);
    expect(lead.verdict).toBe('better');
    expect(lead.users).toBeLessThanOrEqual(coldUsers);
  });

  test('has one verdict on what is served, whose scores are its headline', async () => {
    const verdicts = new Set<string>();
    const onProgress = (event) =>
      void (event.ranker && verdicts.add(JSON.stringify([event.ranker.served, event.ranker.validation])));
    const { record } = await run({ ...byTime, ranker: {} }, { out: path('two-stage'), onProgress });
    const { served, metrics, sources, againstSources } = record.evaluation!;
    expect([verdicts.size, record.ranker!.served, record.ranker!.validatedFit]).toEqual([
      1,
      served,
      'training',
    ]);
    expect(sources![served!]).toEqual(metrics);
    expect(againstSources!.popularity['ndcg@10'].verdict).toBe('better');
    const later = log.events.slice(0, 200).map(({ user }) => ({ user, item: 'i299' }));
    const saved = await ALSModel.load(path('two-stage'));
    expect((await saved.evaluate(later, { master: 'local[1]' })).served).toBe(served);
  });
});
