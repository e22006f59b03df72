import { formatCount } from '@halfstep/errors';
import { SeededRandom, transpose, type SparseRows } from '@halfstep/kernel';
import type { CosineSpace } from './cosine-space.ts';

/** Copies of a space with entries left out, the thinnest first, whose products roughly rank the true cosines. */
export type Thinning = (
  space: CosineSpace,
) => Iterable<{ readonly method: string; readonly space: CosineSpace }>;

/**
 * DIMSUM (Zadeh and Carlsson), for sets: each side keeps an entry of a set of n with probability
 * min(1, √(γ / n)) and weighs it by the inverse, so that a product is an unbiased estimate of the cosine.
 */
export const dimsum: Thinning = function* ({ vectors, index }) {
  const width = index.offsets.length - 1;
  const random = new SeededRandom(0);
  const sample = (gamma: number): Required<SparseRows> =>
    reweigh(vectors, (row) => {
      const chance = Math.min(1, Math.sqrt(gamma / (vectors.offsets[row + 1] - vectors.offsets[row])));
      return (value) => (chance === 1 || random.chance(chance) ? value / chance : 0);
    });
  for (let gamma = 4; gamma < width; gamma *= 2) {
    const space = { vectors: sample(gamma), index: transpose(sample(gamma), width) };
    yield { method: `DIMSUM sampling with gamma ${gamma}`, space };
  }
};

/** For text, where common terms make most of the work: a term lists only the items in which it weighs most. */
export const championLists: Thinning = function* ({ vectors, index }) {
  const ascending = index.values.slice();
  for (let term = 0; term + 1 < index.offsets.length; term++) {
    if (index.offsets[term + 1] - index.offsets[term] > 1)
      ascending.subarray(index.offsets[term], index.offsets[term + 1]).sort();
  }
  for (let length = 64; length < vectors.offsets.length - 1; length *= 2) {
    const champions = reweigh(index, (term) => {
      const least = ascending[Math.max(index.offsets[term], index.offsets[term + 1] - length)];
      return (value) => (value >= least ? value : 0);
    });
    yield {
      method: `keeping each term's ${formatCount(length)} weightiest items`,
      space: { vectors, index: champions },
    };
  }
};

/** Entries whose new weight is 0 are left out. */
function reweigh(
  rows: Required<SparseRows>,
  weigherOf: (row: number) => (value: number) => number,
): Required<SparseRows> {
  const offsets = new Int32Array(rows.offsets.length);
  const [columns, values] = [new Int32Array(rows.columns.length), new Float32Array(rows.columns.length)];
  let size = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    const weigh = weigherOf(row);
    for (let entry = rows.offsets[row]; entry < rows.offsets[row + 1]; entry++) {
      values[size] = weigh(rows.values[entry]);
      if (values[size] !== 0) columns[size++] = rows.columns[entry];
    }
    offsets[row + 1] = size;
  }
  return { offsets, columns: columns.subarray(0, size), values: values.subarray(0, size) };
}
