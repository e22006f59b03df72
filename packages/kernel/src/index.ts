export { BestRows, emptyTop } from './best-rows.ts';
export { addToChecksums, crc32 } from './checksums.ts';
export { allRows, dot, selectDenseRows } from './dense-rows.ts';
export { compactValues, constantOf, expandValues } from './equal-values.ts';
export type * from './kernel.ts';
export { kernelWarning, loadKernel, prepareForGathers, returnFreeMemory } from './load.ts';
export { bothMasks, narrowMask } from './masks.ts';
export { avalanche, murmur3 } from './murmur.ts';
export { accumulate, bitsOf, offsetsOf, rowLengths } from './offsets.ts';
export { packageRoot } from './package-root.ts';
export { digitStarts, sortByKey } from './radix-sort.ts';
export { RankedSet } from './ranked-set.ts';
export { SeededRandom } from './seeded-random.ts';
export {
  addColumnCounts,
  columnCounts,
  distinctEntries,
  emptyRows,
  entryOf,
  firstAbove,
  joinRows,
  ownRows,
  rowOf,
  selectRows,
  sliceRows,
  withOnes,
  withoutValues,
} from './sparse-rows.ts';
export { transpose } from './transpose.ts';
