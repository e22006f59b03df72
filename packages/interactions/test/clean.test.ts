import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Workspace } from '../../tables/src/index.ts';
import { cleanHeldOut, cleanInteractions } from '../src/clean/clean-interactions.ts';
import type { CleanOptions } from '../src/clean/clean-options.ts';
import { matchIds } from '../src/ids/twin-ids.ts';
import { DAY, pairOf, relationsIn, rowsOf, someRows, tableOf, type Row } from './interaction-rows.ts';

let workspace: Workspace;
beforeAll(async () => void (workspace = await Workspace.open({ threads: 2 })));
afterAll(() => workspace.close());

async function clean(input: Partial<Row>[], options: CleanOptions, how = cleanInteractions) {
  const { interactions, steps, asOf } = await how(await tableOf(workspace, input), options);
  const rows = await rowsOf(interactions);
  expect(interactions.rowCount).toBe(rows.length);
  expect(steps.reduce((sum, step) => sum + step.droppedRows, rows.length)).toBe(input.length);
  return { rows, steps, asOf, ratings: rows.map(({ rating }) => rating) };
}

const pairs = (text: string) => text.split(' ').map(([user, item]) => ({ user, item }));
const near = (...values: number[]) => values.map((value) => expect.closeTo(value, 6));

it('a listed id matches as written, or else with or without its .0', async () => {
  const rows = await tableOf(
    workspace,
    ['1', '1.0', '2', '3.0'].map((user) => ({ user, item: 'a' })),
  );
  expect(await matchIds(rows, 'user', ['1', '2.0', '3', 'O3'])).toEqual({
    ids: ['1', '2.0', '2', '3', '3.0', 'O3'],
    unmatched: ['O3'],
  });
});

describe('filters', () => {
  it('count distinct pairs, items first, once or until stable', async () => {
    const rows = pairs('1a 1b 2a 2b 2c 3c 3d 3d');
    const options = { minItemCount: 2, minUserCount: 2 };
    expect((await clean(rows, options)).steps).toEqual([
      { step: 'itemCount', droppedRows: 2, droppedIds: 1 },
      { step: 'userCount', droppedRows: 1, droppedIds: 1 },
    ]);
    expect((await clean(rows, { ...options, untilStable: true })).rows).toMatchObject(pairs('1a 1b 2a 2b'));
  });

  it('agree with filtering one row at a time', async () => {
    const maybe = (min: number, max: number) =>
      fc.option(fc.integer({ min, max }), { nil: undefined, freq: 3 });
    const settings = fc.record({
      blockUsers: fc.subarray(["o'neil", '7', '😀']),
      blockItems: fc.subarray(['"q"', 'absent']),
      minRating: maybe(-2, 1),
      maxRating: maybe(4, 5),
      minItemCount: maybe(1, 3),
      maxItemCount: maybe(4, 5),
      minUserCount: maybe(1, 4),
      maxUserCount: maybe(5, 8),
      untilStable: fc.boolean(),
    });
    const within = (value: number, least = -Infinity, most = Infinity) => value >= least && value <= most;
    const byCount = (rows: Row[], side: 'user' | 'item', least?: number, most?: number) =>
      rows.filter((row) =>
        within(new Set(rows.filter((peer) => peer[side] === row[side]).map(pairOf)).size, least, most),
      );
    const property = fc.asyncProperty(someRows, settings, async (rows, options) => {
      let expected = rows
        .filter(({ user, item }) => !options.blockUsers.includes(user) && !options.blockItems.includes(item))
        .filter(({ rating }) => within(rating, options.minRating, options.maxRating));
      for (let pass = 0; pass < (options.untilStable ? 16 : 1); pass++) {
        expected = byCount(expected, 'item', options.minItemCount, options.maxItemCount);
        expected = byCount(expected, 'user', options.minUserCount, options.maxUserCount);
      }
      if (expected.length === 0) await expect(clean(rows, options)).rejects.toThrow(/drops all/);
      else expect((await clean(rows, options)).rows).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 50 });
  });

  it('keep a rating equal to its bound, though float32 rounds it', async () => {
    const rows = [3.5, 3.6, 4.3, 4.4].map((rating) => ({ rating }));
    expect((await clean(rows, { minRating: 3.6, maxRating: 4.3 })).ratings).toEqual(near(3.6, 4.3));
  });
});

describe('ratings', () => {
  const events = [{ event: 'view' }, { event: "it's bought", rating: 2 }, { event: 'View' }, { event: null }];
  const eventWeights = { view: 0.5, "it's bought": -10 };

  it('are weighted by event, and unlisted events are refused or counted', async () => {
    await expect(clean(events, { eventWeights })).rejects.toThrow(
      'no weight for "" (1 row), "View" (1 row).',
    );
    expect(await clean(events, { eventWeights, unlistedEvents: 'drop' })).toMatchObject({
      ratings: [0.5, -20],
      steps: [{ step: 'unlistedEvents', droppedRows: 2 }],
    });
    expect((await clean(events, { eventWeights: { ...eventWeights, View: 0, '': 3 } })).ratings).toEqual([
      0.5, -20, 0, 3,
    ]);
  });

  it('are log-scaled by pair, or by row', async () => {
    const rows = [{ rating: 1 }, { rating: 3 }, { item: 'b', rating: -2 }, { item: 'c', rating: 0 }];
    const [ln2, ln3, ln4, ln5] = [2, 3, 4, 5].map(Math.log);
    expect((await clean(rows, { logScale: true })).ratings).toEqual(near(ln5 / 4, (ln5 * 3) / 4, -ln3, 0));
    expect((await clean(rows, { logScale: true, repeatsAreSummed: false })).ratings).toEqual(
      near(ln2, ln4, -ln3, 0),
    );
  });

  const aged = [0, 14, 28, null].map((day) => ({ item: `${day}`, time: day === null ? null : day * DAY }));

  it('decay from the latest time in the data', async () => {
    expect(await clean(aged, { halfLife: '2 weeks' })).toMatchObject({
      ratings: [0.25, 0.5, 1],
      asOf: '1970-01-29T00:00:00Z',
      steps: [{ step: 'halfLife', droppedRows: 1 }],
    });
    expect((await clean(aged, { halfLife: '1h' })).ratings).toEqual([0, 0, 1]);
  });

  it('decay from asOf, after the log, and later rows are dropped', async () => {
    const { ratings, steps } = await clean(aged, { halfLife: '7d', asOf: '1970-01-22', logScale: true });
    expect(ratings).toEqual(near(Math.LN2 / 8, Math.LN2 / 2));
    expect(steps[0]).toEqual({ step: 'asOf', droppedRows: 1 });
  });

  it('of held-out rows know nothing of counts or ages', async () => {
    const options = {
      minItemCount: 5,
      halfLife: '1d',
      asOf: '1970-01-01',
      blockItems: ['0'],
      eventWeights: { '': 2 },
    };
    expect((await clean(aged, options, cleanHeldOut)).ratings).toEqual([2, 2, 2]);
  });
});

it('drops what it made and never its input, even after an error', async () => {
  const source = await tableOf(workspace, pairs('1a 2a 2b'));
  const before = await relationsIn(workspace);
  for (const options of [{}, { minItemCount: 1 }, { minItemCount: 2, blockUsers: ['3'], logScale: true }]) {
    await (await cleanInteractions(source, options)).drop();
  }
  await expect(cleanInteractions(source, { blockUsers: ['1'], minItemCount: 2 })).rejects.toThrow(
    'drops all 3 rows: 1 by blockUsers, 2 by itemCount',
  );
  expect(await relationsIn(workspace)).toEqual(before);
});

it.each<[CleanOptions, RegExp]>([
  [{ minUserCount: 5, maxUserCount: 2 }, /at most clean.maxUserCount, which is 2/],
  [{ minRating: NaN }, /minRating is NaN/],
  [{ halfLife: '3m' }, /such as 30d/],
  [{ halfLife: '0d' }, /above 0/],
  [{ asOf: 'yesterday' }, /not a date/],
  [{ eventWeights: {} }, /eventWeights is 0, but must be at least 1/],
  [{ eventWeights: { '': 1e38 } }, /past 3.4e38/],
])('explains %j', async (options, message) => {
  await expect(clean([{ rating: 10 }], options)).rejects.toThrow(message);
});

it('names the column that a setting needs', async () => {
  const bare = { ...(await tableOf(workspace, [{}])), hasTime: false, hasEvent: false };
  await expect(cleanInteractions(bare, { halfLife: '1d' })).rejects.toThrow(/timeCol/);
  await expect(cleanInteractions(bare, { eventWeights: { view: 1 } })).rejects.toThrow(/eventCol/);
});
