import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Workspace } from '../../tables/src/index.ts';
import { kFolds } from '../src/split/k-folds.ts';
import { splitInteractions, type SplitOptions } from '../src/split/split-interactions.ts';
import {
  DAY,
  numbered,
  pairOf,
  relationsIn,
  rowsOf,
  someRows,
  tableOf,
  type Row,
} from './interaction-rows.ts';

let workspace: Workspace;
beforeAll(async () => void (workspace = await Workspace.open({ threads: 2 })));
afterAll(() => workspace.close());

async function split(rows: Partial<Row>[], options: SplitOptions) {
  const { train, test, cutoff } = await splitInteractions(await tableOf(workspace, rows), options);
  const parts = { train: await rowsOf(train), test: await rowsOf(test), cutoff };
  expect([train.rowCount, test.rowCount]).toEqual([parts.train.length, parts.test.length]);
  return parts;
}

const pairsOf = (rows: Row[], user?: string) =>
  new Set(rows.filter((row) => user === undefined || row.user === user).map(pairOf));
const grid = numbered(
  Array.from({ length: 200 }, (_, n) => ({ user: `ü${n % 10}`, item: `${Math.floor(n / 10)}` })),
);
const onDays = (...days: (number | null)[]) =>
  days.map((day, item) => ({ item: `${item}`, time: day === null ? null : day * DAY }));

describe.each<[SplitOptions, ((items: number) => number)?]>([
  [{ by: 'random', testFraction: 0.3 }],
  [{ by: 'time', testFraction: 0.3 }],
  [{ by: 'user', testFraction: 0.75 }, (items) => Math.min(Math.round(items * 0.75), items - 1)],
  [{ by: 'userTime', testFraction: 0.25 }, (items) => Math.round(items * 0.25)],
  [{ by: 'leaveOneOut' }, (items) => Math.min(1, items - 1)],
  [{ by: 'givenN', given: 2 }, (items) => Math.max(items - 2, 0)],
])('a split %j', (method, heldCount) => {
  it('keeps its promises for any rows, in any order', async () => {
    const property = fc.asyncProperty(someRows, fc.integer(), async (rows, seed) => {
      const { train, test, cutoff } = await split(rows, { ...method, seed });
      const isHeld = (row: Row) => test.some(({ position }) => position === row.position);
      expect(test).toEqual(rows.filter(isHeld));
      expect(train).toEqual(rows.filter((row) => !isHeld(row)));
      const reversed = await split([...rows].reverse(), { ...method, seed });
      expect(numbered(reversed.test.reverse())).toEqual(numbered(test));

      if (method.by === 'time') {
        expect(test).toEqual(rows.filter(({ time }) => time !== null && time >= Date.parse(cutoff!) * 1000));
      } else {
        expect(pairsOf(train).size + pairsOf(test).size).toBe(pairsOf(rows).size);
      }
      if (method.by === 'random') expect(pairsOf(test).size).toBe(Math.round(pairsOf(rows).size * 0.3));
      for (const { user } of heldCount ? rows : []) {
        expect(pairsOf(test, user).size).toBe(heldCount!(pairsOf(rows, user).size));
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 12 });
  });
});

describe('random draws', () => {
  it('are those of MD5, whatever the release of DuckDB', async () => {
    const draw = ({ user, item }: Row) =>
      createHash('md5')
        .update(`7:${Buffer.byteLength(user)}:${user}${item}`)
        .digest()
        .readBigUInt64LE(8);
    const lowest = [...grid].sort((a, b) => Number(draw(a) - draw(b))).slice(0, 40);
    expect(pairsOf((await split(grid, { by: 'random', seed: 7 })).test)).toEqual(pairsOf(lowest));
  });

  it('change with the seed', async () => {
    expect(await split(grid, { by: 'user', seed: 1 })).not.toEqual(
      await split(grid, { by: 'user', seed: 2 }),
    );
  });

  it('can split a training part again with the same seed', async () => {
    const { train } = await splitInteractions(await tableOf(workspace, grid), { by: 'random' });
    expect((await splitInteractions(train, { by: 'random' })).test.rowCount).toBe(32);
    expect((await kFolds(train, 4)).folds.map(({ test }) => test.rowCount)).toEqual([40, 40, 40, 40]);
  });

  it('give the same rows in the same order on one thread as on several', { timeout: 60_000 }, async () => {
    const heldPositions = async (threads: number) => {
      const own = await Workspace.open({ threads });
      // Large enough for DuckDB to share the work out.
      await own.run(`CREATE TABLE big AS SELECT n AS position, (n % 997)::VARCHAR AS "user",
        (n * n % 1009)::VARCHAR AS item, 1::FLOAT AS rating, n % 7 AS "time" FROM range(260000) AS numbers(n)`);
      const big = {
        workspace: own,
        table: 'big',
        rowCount: 260_000,
        hasRating: false,
        hasTime: true,
        hasEvent: false,
      };
      const positions: string[] = [];
      for (const by of ['random', 'userTime'] as const) {
        const { test } = await splitInteractions(big, { by, testFraction: 0.05 });
        positions.push((await own.rows(`SELECT position FROM ${test.table}`)).flatMap(Object.values).join());
      }
      await own.close();
      return positions;
    };
    expect(await heldPositions(3)).toEqual(await heldPositions(1));
  });
});

describe('times', () => {
  it.each([
    [onDays(0, 1, 2, 3, 4, 5, 6, 7, 8, 9), 0.2, '1970-01-09T00:00:00Z'],
    [onDays(0, 0, 0, 0, 0, 0, 0, 1, 1, 1), 0.2, '1970-01-02T00:00:00Z'],
    [onDays(0, 0, 0, 0, 0, 0, 0, 0, 0, 1), 0.9, '1970-01-02T00:00:00Z'],
  ])('cuts nearest to the fraction (%#)', async (rows, testFraction, cutoff) => {
    expect((await split(rows, { by: 'time', testFraction })).cutoff).toBe(cutoff);
  });

  it.each([
    ['1970-01-03', 2],
    [new Date('1970-01-03'), 2],
    ['1970-01-03 08:00+08:00', 2],
    ['1970-01-03T00:00:00.000001Z', 1],
  ])('cuts at %s', async (cutoff, count) => {
    expect((await split(onDays(null, 1, 2, 3), { by: 'time', cutoff })).test).toHaveLength(count);
  });

  it('reports a cut-off that repeats the split', async () => {
    const rows = [-1_000_003, -1_000_002, -1_000_001].map((time) => ({ time }));
    const first = await split(rows, { by: 'time', testFraction: 0.3 });
    expect(await split(rows, { by: 'time', cutoff: first.cutoff })).toEqual(first);
  });

  it.each(['userTime', 'leaveOneOut'] as const)('%s holds out the item first met last', async (by) => {
    const rows = [...onDays(1, 5, null, 3), { item: '0', time: 9 * DAY }, { item: '1', time: 6 * DAY }];
    expect((await split(rows, { by })).test.map(({ item }) => item)).toEqual(['1', '1']);
  });
});

it('puts every pair in the test part of exactly one fold', async () => {
  const property = fc.asyncProperty(someRows, fc.integer({ min: 2, max: 5 }), async (rows, k) => {
    const { folds } = await kFolds(await tableOf(workspace, rows), k, 3);
    const held: string[] = [];
    for (const { train, test } of folds) {
      const pairs = pairsOf(await rowsOf(test));
      expect(Math.abs(pairs.size - pairsOf(rows).size / k)).toBeLessThanOrEqual(1);
      expect(await rowsOf(train)).toEqual(rows.filter((row) => !pairs.has(pairOf(row))));
      held.push(...pairs);
    }
    expect(held.sort()).toEqual([...pairsOf(rows)].sort());
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

it('leaves no table behind once dropped, or after an error', async () => {
  const source = await tableOf(workspace, grid);
  const before = await relationsIn(workspace);
  const { drop } = await splitInteractions(source, { by: 'user' });
  await drop();
  await drop();
  await (await kFolds(source, 3)).drop();
  await expect(splitInteractions(source, { by: 'givenN', given: 20 })).rejects.toThrow(/Lower split.given/);
  expect(await relationsIn(workspace)).toEqual(before);
});

it.each<[Partial<Row>[], SplitOptions, RegExp]>([
  [[], { by: 'random' }, /no rows to split/],
  [onDays(1), { by: 'random', testFraction: 0.9 }, /leaves no row for testing/],
  [onDays(1, 1), { by: 'time' }, /for training. Times run from 1970-01-02/],
  [onDays(1, 2), { by: 'time', cutoff: '2020-01-01' }, /for testing. Times run from/],
  [onDays(1, 2), { by: 'time', cutoff: '2023-02-30' }, /not a date/],
  [onDays(1, 2), { by: 'time', cutoff: '01/02/2023' }, /not a date/],
  [onDays(null, null), { by: 'userTime' }, /every time in these interactions is blank/],

  [grid, { by: 'random', cutoff: '2020-01-01' }, /must be time when/],
  [grid, { by: 'givenN' }, /split.given/],
])('explains a split that cannot be made (%#)', async (rows, options, message) => {
  await expect(split(rows, options)).rejects.toThrow(message);
});

it('refuses too many folds', async () => {
  const source = await tableOf(workspace, onDays(1, 2, 3));
  await expect(kFolds(source, 4)).rejects.toThrow(/fewer distinct pairs than the 4 folds/);
});
