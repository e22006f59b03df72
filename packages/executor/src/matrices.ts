import type { Matrix, MatrixPart, MatrixRows } from './contracts.ts';

export function rowCountOf({ bounds }: Matrix): number {
  return bounds[bounds.length - 1];
}

export function partLength({ matrix: { bounds, width }, part }: MatrixPart): number {
  return (bounds[part + 1] - bounds[part]) * width;
}

/** The least that a task needs of a matrix, in bytes. */
export function bytesWanted(wanted: MatrixPart | MatrixRows): number {
  if ('part' in wanted) return 4 * partLength(wanted);
  return 4 * wanted.matrix.width * Math.min(wanted.count, rowCountOf(wanted.matrix));
}
