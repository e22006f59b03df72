import { BlockLostError, LocalExecutor } from '@halfstep/executor';
import { PagedMatrix } from '@halfstep/resources';
import { afterAll, describe, expect, test } from 'vitest';
import { allRows, SeededRandom } from '../../kernel/src/index.ts';
import { joinRows } from '../../kernel/src/sparse-rows.ts';
import { cosineSpace, itemSpace } from '../src/similarity/cosine-space.ts';
import { DenseNeighbours } from '../src/similarity/dense-neighbours.ts';
import { findNeighbours } from '../src/similarity/neighbours.ts';
import { SparseNeighbours } from '../src/similarity/sparse-neighbours.ts';
import { championLists, dimsum } from '../src/similarity/thinning.ts';
import { clusteredVectors } from './clustered.ts';
import { listOf } from './sparse-rows.ts';

const executor = new LocalExecutor(new URL('./similarity-thread.js', import.meta.url), 2);
afterAll(() => executor.close());

async function listsOf(rows, options) {
  const lists = new Map<number, number[][]>();
  for await (const batch of findNeighbours(rows, options))
    batch.queries.forEach((query, place) => lists.set(query, listOf(batch, batch.k, place)));
  return lists;
}

test('dense cosines ignore length and extra columns, and a zero vector has no neighbours', async () => {
  const rows = new DenseNeighbours(
    PagedMatrix.of(Float32Array.of(1, 0, 9, 3, 4, 9, 0, 0, 9, -2, 0, 9, 5, 0, 1), 3),
    2,
  );
  const search = { queries: Int32Array.of(0, 2), k: 9 };
  const [same, near, opposite] = [
    [4, 1],
    [1, expect.closeTo(0.6, 6)],
    [3, -1],
  ];
  expect([...(await listsOf(rows, search))]).toEqual([[0, [same, near, opposite]]]);
  expect((await listsOf(rows, { ...search, minScore: 0.6 })).get(0)).toEqual([same, near]);
  const allowed = Uint8Array.of(1, 1, 1, 1, 0);
  expect((await listsOf(rows, { ...search, k: 1, allowed })).get(0)).toEqual([near]);
});

test('a small approximate run is exact, and says so', async () => {
  const reports = [];
  const rows = new SparseNeighbours(
    itemSpace(
      joinRows([
        [0, 1],
        [1, 2],
      ]),
      4,
    ),
    dimsum,
  );
  const search = { queries: allRows(4), k: 5 };
  const lists = await listsOf(rows, {
    ...search,
    approximate: true,
    onApproximation: (each) => reports.push(each),
  });
  expect(reports).toEqual([{ method: 'exact search', recall: 1, sampled: 0 }]);
  expect([...lists.values()].map((list) => list.map(([row]) => row))).toEqual([[1], [2, 0], [1], []]);
});

const random = new SeededRandom(3);
const draws = (count: number, draw: () => number) => [...new Set(Array.from({ length: count }, draw))];

/** 4,000 items in 400 groups. A user takes most of two groups, and a sprinkling of the rest. */
function groupedHistory() {
  const group = () => {
    const first = 10 * random.between(0, 399);
    return draws(20, () => first + random.between(0, 9));
  };
  return joinRows(
    Array.from({ length: 16_000 }, () => [
      ...group(),
      ...group(),
      ...draws(15, () => random.between(0, 3999)),
    ]),
  );
}

/** Each text has rare terms of its topic, and light common ones. */
function topicalTexts() {
  const lists = Array.from({ length: 4000 }, (_, row) => [
    ...draws(3, () => random.between(0, 4)),
    ...draws(4, () => 5 + 8 * (row % 100) + random.between(0, 7)),
  ]);
  const weights = Float32Array.from(lists.flat(), (term) => (term < 5 ? 1 : 4) + random.uniform());
  return cosineSpace({ ...joinRows(lists), values: weights }, 805);
}

describe.each([
  ['clusters', () => new DenseNeighbours(PagedMatrix.of(clusteredVectors(10_400, 80, 50), 80), 80), 10_400],
  ['DIMSUM', () => new SparseNeighbours(itemSpace(groupedHistory(), 4000), dimsum), 4000],
  ['weightiest', () => new SparseNeighbours(topicalTexts(), championLists), 4000],
])('approximating by %s', (method, make, size) => {
  test('gives true cosines at about the reported recall, alike here and as tasks that lose a block', async () => {
    const rows = make();
    const allowed = Uint8Array.from({ length: size }, (_, row) => Number(row % 50 !== 0));
    const search = { queries: allRows(size), k: 5, allowed };
    const reports = [];
    const rough = { ...search, approximate: true, onApproximation: (each) => reports.push(each) };
    const found = await listsOf(rows, rough);
    expect(reports[0].method).toContain(method);

    const session = await executor.open({ name: 'test' });
    const run = session.run.bind(session);
    let tasks = 0;
    session.run = (task) =>
      ++tasks === 1 ? Promise.reject(new BlockLostError('index', 'is missing')) : run(task);
    const truth = await listsOf(rows, { ...search, session });
    expect(JSON.stringify([...(await listsOf(rows, { ...rough, session }))])).toBe(
      JSON.stringify([...found]),
    );
    await session.close();
    expect(tasks).toBeGreaterThan(1);

    let [hits, wanted, worstError] = [0, 0, 0];
    for (const [query, list] of truth) {
      const scores = new Map(found.get(query) as [number, number][]);
      if (scores.has(query) || [...scores.keys()].some((row) => !allowed[row])) worstError = Infinity;
      for (const [row, score] of list)
        worstError = Math.max(worstError, Math.abs((scores.get(row) ?? score) - score));
      hits += list.filter(([row]) => scores.has(row)).length;
      wanted += list.length;
    }
    expect(worstError).toBeLessThan(1e-6);
    expect(hits / wanted).toBeGreaterThan(0.92);
    expect(Math.abs(hits / wanted - reports[0].recall)).toBeLessThan(0.03);
  });
});
