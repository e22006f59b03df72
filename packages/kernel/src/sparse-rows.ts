import type { SparseRows } from './kernel.ts';

export function rowOf({ offsets, columns }: SparseRows, row: number): Int32Array {
  return columns.subarray(offsets[row], offsets[row + 1]);
}
