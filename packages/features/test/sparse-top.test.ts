import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  itemSpace,
  ownRows,
  selectRows,
  sparseTopK,
  topAsRows,
  userSpace,
  weightedRows,
} from '../src/index.ts';
import { listOf, rowsOf, sparseOf } from './sparse-rows.ts';

const sized = <T>(each: fc.Arbitrary<T>, length: number) =>
  fc.array(each, { minLength: length, maxLength: length });
// Small whole numbers make sums exact and ties common; the zeros reach both ways of collecting.
const matrix = (rows: number, width: number) =>
  sized(sized(fc.constantFrom(0, 0, 0, 0, 0, 0, 1, 1, 2, -1), width), rows);
const times = (row: number[], right: number[][]) =>
  right[0].map((_, column) => row.reduce((sum, value, term) => sum + value * right[term][column], 0));

test('equals a dense product, with every filter', () => {
  const lists = sized(fc.uniqueArray(fc.nat(19), { maxLength: 4 }), 4);
  const cases = fc.record({
    queries: matrix(4, 6),
    via: fc.option(matrix(6, 6), { nil: undefined, freq: 2 }),
    index: matrix(6, 20),
    k: fc.integer({ min: 1, max: 22 }),
    exclude: lists,
    extra: lists,
    allowed: sized(fc.constantFrom(0, 1, 1), 20),
    minMatches: sized(fc.nat(2), 4),
  });
  fc.assert(
    fc.property(cases, ({ queries, via, index, k, exclude, extra, allowed, minMatches }) => {
      const top = sparseTopK({
        queries: sparseOf(queries, 6),
        via: via && sparseOf(via, 6),
        index: sparseOf(index, 20),
        k,
        exclude: rowsOf(exclude),
        extra: rowsOf(extra),
        allowed: Uint8Array.from(allowed),
        minMatches: Int32Array.from(minMatches),
      });
      const extraScores = queries.flatMap((row, query) => {
        const terms = via ? times(row, via) : row;
        const scores = times(terms, index);
        const matches = (item: number) => terms.filter((value, term) => value && index[term][item]).length;
        const expected = [...scores.entries()]
          .filter(([item, score]) => score > 0 && allowed[item] && !exclude[query].includes(item))
          .filter(([item]) => matches(item) >= minMatches[query])
          .sort((left, right) => right[1] - left[1] || right[0] - left[0]);
        expect(listOf(top, k, query)).toEqual(expected.slice(0, k));
        return extra[query].map((item) => scores[item]);
      });
      expect([...top.extraScores]).toEqual(extraScores);
      if (via) return;
      const alone = { queries: sparseOf(queries, 6), index: sparseOf(index, 20), k: 0, extra: rowsOf(extra) };
      expect([...sparseTopK(alone).extraScores]).toEqual(extraScores);
    }),
    { seed: 1, numRuns: 400 },
  );
});

const history = rowsOf([[0, 1], [0, 1, 2, 1], [2, 3], []]);
const near = (score: number) => expect.closeTo(score, 6);

test('sums the cosines between an item and a history, counting a repeated pair once', () => {
  const { vectors, index } = itemSpace(history, 5);
  const queries = weightedRows(rowsOf([[0, 3]]), 5);
  expect(listOf(sparseTopK({ queries, via: vectors, index, k: 5, exclude: queries }), 5)).toEqual([
    [2, near(1 / 2 + 1 / Math.SQRT2)],
    [1, near(1)],
  ]);
});

test('chains two searches to find what similar users took', () => {
  const { vectors, index } = userSpace(history, 5);
  const users = Int32Array.of(2, 3);
  const neighbours = sparseTopK({
    queries: selectRows(vectors, users),
    index,
    k: 2,
    exclude: ownRows(users),
  });
  expect(listOf(neighbours, 2)).toEqual([[1, near(1 / Math.sqrt(6))]]);
  const top = sparseTopK({ queries: topAsRows(neighbours, 2, 4), index: vectors, k: 3 });
  expect([...top.rows]).toEqual([2, 1, 0, -1, -1, -1]);
});
