import { allRows, joinRows, selectRows, type TopBatch } from '@halfstep/kernel';
import { PagedMatrix } from '@halfstep/resources';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dot } from '../../kernel/src/index.ts';
import { Candidates } from '../src/candidates.ts';
import { itemSpace } from '../src/similarity/cosine-space.ts';
import { DenseNeighbours } from '../src/similarity/dense-neighbours.ts';
import { findNeighbours } from '../src/similarity/neighbours.ts';
import { SparseNeighbours } from '../src/similarity/sparse-neighbours.ts';
import { dimsum } from '../src/similarity/thinning.ts';
import { searchTop } from '../src/top-search.ts';
import { listOf } from './sparse-rows.ts';

const WIDTH = 3;
/** Small whole numbers multiply exactly, and tie often. */
const vectors = fc.array(fc.array(fc.integer({ min: -2, max: 2 }), { minLength: WIDTH, maxLength: WIDTH }), {
  minLength: 1,
  maxLength: 30,
});

async function listsOf(batches: AsyncIterable<TopBatch>) {
  const lists: [query: number, list: number[][]][] = [];
  for await (const batch of batches)
    batch.queries.forEach((query, place) => lists.push([query, listOf(batch, batch.k, place)]));
  return lists;
}

test('a search gives each query the best candidates that it does not exclude, the larger row first among equals, in any number of shards', async () => {
  const property = fc.asyncProperty(
    vectors,
    vectors,
    fc.integer({ min: 1, max: 40 }),
    fc.constantFrom(1, 300, Infinity),
    async (users, items, k, roomBytes) => {
      const excluded = users.map((_, user) => [...items.keys()].filter((item) => (item + user) % 4 === 0));
      const queries = allRows(users.length).reverse();
      const candidates = new Candidates(PagedMatrix.of(Float32Array.from(items.flat()), WIDTH));
      const found = searchTop(
        {
          vectors: PagedMatrix.of(Float32Array.from(users.flat()), WIDTH),
          queries,
          candidates,
          k,
          exclude: (rows) => selectRows(joinRows(excluded), rows),
        },
        { roomBytes },
      );
      const best = (user: number) =>
        items
          .map((item, row) => [row, expect.closeTo(dot(item, users[user]), 9), dot(item, users[user])])
          .filter(([row]) => !excluded[user].includes(row))
          .sort((left, right) => right[2] - left[2] || right[0] - left[0])
          .slice(0, k)
          .map((entry) => entry.slice(0, 2));
      expect(await listsOf(found)).toEqual(Array.from(queries, (user) => [user, best(user)]));
    },
  );
  await fc.assert(property, { seed: 1 });
});

test('many queries come in several batches, in the order asked', async () => {
  const queries = allRows(10_000).map((place) => place % 2);
  const candidates = new Candidates(PagedMatrix.of(Float32Array.of(1, -1), 1));
  const rows: number[][] = [];
  for await (const batch of searchTop({
    vectors: PagedMatrix.of(Float32Array.of(1, -1), 1),
    queries,
    candidates,
    k: 1,
  }))
    rows.push([...batch.rows]);
  expect(rows.length).toBeGreaterThan(1);
  expect(rows.flat()).toEqual([...queries]);
});

test('a vector of length 0 has no neighbours and is nobody’s, and columns past the width do not count', async () => {
  const rows = new DenseNeighbours(
    PagedMatrix.of(Float32Array.of(1, 0, 9, 0, 0, 9, 3, 4, -9, -2, 0, 9), 3),
    2,
  );
  const lists = await listsOf(findNeighbours(rows, { queries: Int32Array.of(0, 1), k: 5 }));
  expect(lists).toEqual([
    [
      0,
      [
        [2, expect.closeTo(0.6, 6)],
        [3, -1],
      ],
    ],
  ]);
});

test('neighbours keep to a mask and a least score, which a cosine on the bar still meets', async () => {
  const rows = new SparseNeighbours(itemSpace(joinRows([[0, 1, 2, 3], [0, 1], [0, 2], [0]]), 5), dimsum);
  const near = async (options) =>
    (await listsOf(findNeighbours(rows, { queries: Int32Array.of(0), k: 4, ...options })))[0][1].map(
      ([item]) => item,
    );
  expect(await near({})).toEqual([2, 1, 3]);
  expect(await near({ minScore: Math.SQRT1_2 })).toEqual([2, 1]);
  expect(await near({ allowed: Uint8Array.of(1, 1, 0, 1, 1) })).toEqual([1, 3]);
});
