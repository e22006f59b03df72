import type { FactorModel } from '@halfstep/model';
import type { Side } from '@halfstep/tables';
import type { AlsParams } from '../params.ts';

/**
 * All that a fit leaves. Every score is a plain dot product: with bias terms, a user's row is
 * [factors, mean + bias, 1] and an item's is [factors, 1, bias].
 */
export interface AlsFactors extends Pick<
  FactorModel,
  'users' | 'items' | 'history' | 'meanRating' | 'columns' | 'popularity' | 'highestRating'
> {
  readonly params: AlsParams;
  /** Set if it was imported with no word of how it was trained, so that `params` holds only defaults. */
  readonly lacksSettings?: boolean;
}

export function fitVectors(model: AlsFactors, side: Side, rows: Int32Array): Float32Array {
  return toFitRows(side, model[side].factors.select(rows), model);
}

/** Rows as the fit holds them: their factors, then their own bias if there is one. */
export function toFitRows(
  side: Side,
  stored: Float32Array,
  { params: { rank, bias }, meanRating }: AlsFactors,
): Float32Array {
  if (!bias) return stored;
  const rowCount = stored.length / (rank + 2);
  const fitted = new Float32Array(rowCount * (rank + 1));
  for (let row = 0; row < rowCount; row++) {
    const from = row * (rank + 2);
    fitted.set(stored.subarray(from, from + rank), row * (rank + 1));
    fitted[row * (rank + 1) + rank] =
      side === 'users' ? stored[from + rank] - meanRating : stored[from + rank + 1];
  }
  return fitted;
}

export function modelWidth({ rank, bias }: AlsParams): number {
  return bias ? rank + 2 : rank;
}

/** The inverse of `toFitRows`. */
export function toModelRows(
  side: Side,
  fitted: Float32Array,
  { rank, bias }: AlsParams,
  meanRating: number,
): Float32Array {
  if (!bias) return fitted;
  const rowCount = fitted.length / (rank + 1);
  const rows = new Float32Array(rowCount * (rank + 2));
  for (let row = 0; row < rowCount; row++) {
    const vector = fitted.subarray(row * (rank + 1), (row + 1) * (rank + 1));
    rows.set(vector, row * (rank + 2));
    rows.set(side === 'users' ? [meanRating + vector[rank], 1] : [1, vector[rank]], row * (rank + 2) + rank);
  }
  return rows;
}
