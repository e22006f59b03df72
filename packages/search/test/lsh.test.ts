import { expect, test } from 'vitest';
import { BucketedRandomProjectionLSH, MinHashLSH } from '../src/similarity/lsh.ts';
import { clusteredVectors } from './clustered.ts';

const rowsOf = <T>(all: T[]) => all.map((features, id) => ({ id, features }));

test('gives Jaccard distances, and joins strictly below the threshold', () => {
  const model = new MinHashLSH({ numHashTables: 30 }).fit(rowsOf([[0, 1, 2], [1, 2, 4], [2, 3, 5], [9]]));
  expect(model.approxNearestNeighbors([1, 2, 4], 2)).toEqual([
    { id: 1, distance: 0 },
    { id: 0, distance: 0.5 },
  ]);
  expect(model.approxNearestNeighbors(['2', 5, 5], 1)).toEqual([
    { id: 2, distance: expect.closeTo(1 / 3, 12) },
  ]);
  expect(model.approxNearestNeighbors([7], 3)).toEqual([]);
  const rights = (threshold: number, options = {}) =>
    model
      .approxSimilarityJoin([{ id: 'a', features: [1, 2, 4] }], threshold, options)
      .pairs.map(({ right }) => right);
  expect([rights(0.5), rights(0.51), rights(1), rights(1, { maxPerItem: 2 })]).toEqual([
    [1],
    [1, 0],
    [1, 0, 2],
    [1, 0],
  ]);
});

test('two sets collide in a table as often as their Jaccard similarity', () => {
  const collide = (seed: number) =>
    new MinHashLSH({ seed }).fit(rowsOf([[0, 1, 2]])).approxNearestNeighbors([1, 2, 4], 1).length;
  const collisions = Array.from({ length: 2000 }, (_, seed) => collide(seed)).reduce((sum, one) => sum + one);
  expect(Math.abs(collisions / 2000 - 0.5)).toBeLessThan(0.04);
});

test('joins vectors by Euclidean distance, and reports the recall that it really had', () => {
  const values = clusteredVectors(100, 4, 5);
  const rows = rowsOf(Array.from({ length: 100 }, (_, row) => values.subarray(4 * row, 4 * row + 4)));
  const distance = (left, right) =>
    Math.hypot(...rows[left].features.map((value, at) => value - rows[right].features[at]));
  const truePairs = rows.flatMap(({ id }) =>
    rows.filter((other) => other.id !== id && distance(id, other.id) < 1.5),
  );
  const [few, many] = [1, 20].map((numHashTables) => {
    const model = new BucketedRandomProjectionLSH({ bucketLength: 1, numHashTables }).fit(rows);
    const { pairs, recall } = model.approxSimilarityJoin(rows, 1.5);
    for (const pair of pairs) expect(pair.distance).toBeCloseTo(distance(pair.left, pair.right), 5);
    expect(recall).toBe((pairs.length - rows.length) / truePairs.length);
    return [recall, model.recall(5)];
  });
  expect(Math.max(...few)).toBeLessThan(0.8);
  expect(Math.min(...many)).toBeGreaterThan(0.97);
});

test('refuses bad settings and features, naming the row', () => {
  const lsh = new BucketedRandomProjectionLSH({ bucketLength: 1 });
  expect(() => new BucketedRandomProjectionLSH({ bucketLength: 0 })).toThrow(/bucketLength is 0/);
  expect(() => new MinHashLSH({ numHashTables: 1.5 })).toThrow(/numHashTables is 1.5/);
  for (const bad of [[1], [1, NaN], [1, null], undefined])
    expect(() => lsh.fit(rowsOf([[1, 2], bad]))).toThrow(/the row "1" must be 2 finite numbers/);
  for (const bad of [[], 'abc', null])
    expect(() => new MinHashLSH().fit(rowsOf([bad]))).toThrow(/the row "0"/);
  expect(() => lsh.fit([]).approxSimilarityJoin([], NaN)).toThrow(/threshold/);
  expect(() => lsh.fit([]).approxNearestNeighbors([1], 0)).toThrow(/count is 0/);
});
