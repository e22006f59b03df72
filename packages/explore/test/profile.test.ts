import { expect, test } from 'vitest';
import { relationsIn, tableOf } from '../../interactions/test/interaction-rows.ts';
import { withTable } from '../../tables/src/index.ts';
import { sourceFiles } from '../../tables/test/source-files.ts';
import { summariseNumbers } from '../src/profile/number-summary.ts';
import { profileTable } from '../src/profile/profile-table.ts';
import { summariseInteractions } from '../src/profile/summarise-interactions.ts';

const { workspace, file, load } = await sourceFiles();
const profile = (source: string) =>
  withTable(workspace, source, {}, (table) => profileTable(workspace, table));

test('a summary counts pairs, degrees, ratings and times', async () => {
  const { interactions } = await load(
    'user,item,rating,time\na,1,1,2024-01-02\na,1,2,2024-01-01\na,2,3,\na,3,0,2024-03-01\na,4,-2,2024-01-05\nb,1,50,2024-01-05\n',
  );
  const before = await relationsIn(workspace);
  const summary = await summariseInteractions(interactions, { top: 2 });
  expect(summary).toMatchObject({
    interactions: 6,
    users: 2,
    items: 4,
    distinctPairs: 5,
    repeatedPairs: 1,
    density: 5 / 8,
    userDegrees: {
      mean: 2.5,
      histogram: [
        { from: 1, to: 1, count: 1 },
        { from: 2, to: 3, count: 0 },
        { from: 4, to: 7, count: 1 },
      ],
    },
    itemDegrees: {
      top: [
        { id: '1', degree: 2 },
        { id: '2', degree: 1 },
      ],
    },
    likelyCrawlers: { count: 0, top: [] },
    ratings: {
      min: -2,
      max: 50,
      mean: 9,
      quantiles: { p50: 1.5 },
      negative: 1,
      zero: 1,
      outliers: { count: 1 },
    },
    times: { earliest: '2024-01-01T00:00:00Z', latest: '2024-03-01T00:00:00Z', missing: 1 },
  });
  expect(JSON.parse(JSON.stringify(summary))).toEqual(summary);
  expect(await relationsIn(workspace)).toEqual(before);
});

test('a crawler stands out by its degree, or by its pace', async () => {
  const rows = (user: string, count: number, step: number) =>
    Array.from({ length: count }, (_, item) => ({ user, item: `${item}`, time: item * step }));
  const people = (degree: number) => ['a', 'b', 'c', 'd', 'e'].flatMap((user) => rows(user, degree, 1e9));
  const crawlers = async (all: ReturnType<typeof rows>) =>
    (await summariseInteractions(await tableOf(workspace, all))).likelyCrawlers;
  expect(await crawlers([...people(3), ...rows('bot', 300, 3.6e9)])).toEqual({
    count: 1,
    top: [{ id: 'bot', degree: 300, busiestHour: 1 }],
  });
  expect(await crawlers([...people(1100), ...rows('bot', 1000, 1e6)])).toEqual({
    count: 1,
    top: [{ id: 'bot', degree: 1000, busiestHour: 1000 }],
  });
});

test('a profile finds the kind of each column, and its figures', async () => {
  const { rows, columns, correlations } = await profile(
    file(
      'id;price;zip;created;ok;"the ""name""";gap;timestamp\n1;1,5;01234;2.1.2024;true;x;;1700000000\n2;N/A;99999;3.1.2024;false;y;;1700000000\n3;0,5;12345;;true;y;;1700000060\n4;1;12345;1.1.2024;true; ;;1700000000\n',
    ),
  );
  expect(rows).toBe(4);
  expect(columns).toMatchObject([
    { kind: 'integer', distinct: 4, numbers: { mean: 2.5, quantiles: { p25: 1.75 } } },
    { kind: 'number', unreadable: 1, numbers: { mean: 1, deviation: 0.5 } },
    { kind: 'text' },
    { kind: 'time', nulls: 1, times: { earliest: '2024-01-01T00:00:00Z', latest: '2024-01-03T00:00:00Z' } },
    { kind: 'boolean' },
    {
      name: 'the "name"',
      kind: 'text',
      count: 3,
      commonest: [
        { value: 'y', count: 2 },
        { value: 'x', count: 1 },
      ],
    },
    { kind: 'empty', nulls: 4 },
    { kind: 'time', times: { latest: '2023-11-14T22:14:20Z' } },
  ]);
  // (1, 3, 4) against (1.5, 0.5, 1): a sum of products of −1, and sums of squares of 14/3 and 1/2.
  expect(correlations).toEqual([
    { columns: ['id', 'price'], pearson: expect.closeTo(-Math.sqrt(3 / 7), 9) as number },
  ]);
});

test('a profile takes typed, nested and extreme columns, and no rows', async () => {
  const path = workspace.scratchFile('typed');
  await workspace.run(`COPY (SELECT i AS text, [i] AS list, {a: i} AS struct, DATE '2024-01-01' AS day,
    [1e308, 'nan'::DOUBLE, 'inf'::DOUBLE][i + 1] AS x, i::DECIMAL(9,2) / 4 AS uses FROM range(3) t(i)) TO '${path}' (FORMAT parquet)`);
  const typed = await profile(path);
  expect(typed.columns.map(({ kind }) => kind)).toEqual([
    'integer',
    'text',
    'text',
    'time',
    'text',
    'number',
  ]);
  expect(JSON.parse(JSON.stringify(typed))).toEqual(typed);
  expect(await profile(file('user,item\n'))).toMatchObject({
    rows: 0,
    columns: [{ kind: 'empty' }, { kind: 'empty' }],
  });
});

test.each([1, 2, 7, 100, 5_001])("the quantiles of %i numbers are DuckDB's", async (count) => {
  for (const value of ['hash(range) % 5', 'hash(range) % 100000 / 7']) {
    const [{ expected }] = await workspace.rows<{ expected: number[] }>(
      `SELECT quantile_cont((${value})::DOUBLE, [0.01, 0.25, 0.5, 0.75, 0.9, 0.99]) AS expected FROM range(${count})`,
    );
    const { quantiles } = await summariseNumbers(workspace, value, `range(${count})`);
    expect(Object.values(quantiles)).toEqual(expected);
  }
});
