import fc from 'fast-check';
import { expect, test } from 'vitest';
import { availableKernels } from '../src/load.ts';
import { joinRows } from '../src/sparse-rows.ts';

const sized = <T>(each: fc.Arbitrary<T>, length: number) =>
  fc.array(each, { minLength: length, maxLength: length });
// Small whole numbers make sums exact and ties common.
const matrix = (rows: number, width: number) =>
  sized(sized(fc.constantFrom(0, 0, 0, 0, 1, 1, 2, -1), width), rows);

function sparseOf(dense: number[][]) {
  const rows = joinRows(dense.map((row) => row.flatMap((value, column) => (value ? column : []))));
  return {
    ...rows,
    values: Float32Array.from(dense.flat().filter(Boolean)),
  };
}

function expectDenseProduct({ queries, index, k, exclude, extra, allowed, minMatches }) {
  const expected = { rows: [] as number[], scores: [] as number[], extraScores: [] as number[] };
  queries.forEach((terms: number[], query: number) => {
    const scores = index[0].map((_, item) =>
      terms.reduce((sum, value, term) => sum + value * index[term][item], 0),
    );
    const matches = (item: number) => terms.filter((value, term) => value && index[term][item]).length;
    const best = [...scores.entries()]
      .filter(([item, score]) => score > 0 && allowed[item] && !exclude[query].includes(item))
      .filter(([item]) => matches(item) >= minMatches[query])
      .sort((left, right) => right[1] - left[1] || right[0] - left[0]);
    for (let place = 0; place < k; place++) {
      expected.rows.push(best[place]?.[0] ?? -1);
      expected.scores.push(best[place]?.[1] ?? 0);
    }
    expected.extraScores.push(...extra[query].map((item) => scores[item]));
  });
  const search = {
    ...{
      queries: sparseOf(queries),
      index: sparseOf(index),
      width: index[0].length,
      k,
      exclude: joinRows(exclude),
      extra: joinRows(extra),
    },
    ...{ allowed: Uint8Array.from(allowed), minMatches: Int32Array.from(minMatches) },
  };
  for (const kernel of availableKernels()) {
    const { rows, scores, extraScores } = kernel.sparseTopK(search);
    expect({ rows: [...rows], scores: [...scores], extraScores: [...extraScores] }, kernel.name).toEqual(
      expected,
    );
  }
}

const questions = (width: number) => ({
  queries: matrix(4, 6),
  k: fc.nat(22),
  exclude: sized(fc.uniqueArray(fc.nat(width - 1), { maxLength: 4 }), 4),
  extra: sized(fc.uniqueArray(fc.nat(width - 1), { maxLength: 4 }), 4),
  minMatches: sized(fc.nat(3), 4),
});

test('equals a dense product, with every filter', () => {
  const cases = fc.record({
    ...questions(20),
    index: matrix(6, 20),
    allowed: sized(fc.constantFrom(0, 1, 1), 20),
  });
  fc.assert(fc.property(cases, expectDenseProduct), { seed: 1, numRuns: 300 });
});

test('does so over several tiles of columns: crowded, thin and empty', () => {
  const width = 50_001;
  let state = 1;
  const draw = (count: number) => (state = (state * 48_271) % 2_147_483_647) % count;
  const spacing = (item: number) => (item < 17_000 || item > 49_151 ? 2 : item < 32_768 ? 300 : Infinity);
  const index = Array.from({ length: 6 }, () =>
    Array.from({ length: width }, (_, item) => (draw(spacing(item)) === 0 ? draw(400) - 40 : 0)),
  );
  const allowed = Array.from({ length: width }, () => draw(3));
  fc.assert(
    fc.property(fc.record(questions(width)), (asked) => expectDenseProduct({ ...asked, index, allowed })),
    { seed: 1, numRuns: 8 },
  );
});
