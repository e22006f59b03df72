import type { FactorModel } from '@halfstep/model';
import type { Side } from '@halfstep/tables';
import type { AlsParams } from '../params.ts';

/**
 * All that a fit leaves. Every score is a plain dot product: with bias terms, a user's row is
 * [factors, mean + bias, 1] and an item's is [factors, 1, bias].
 */
export interface AlsFactors extends Pick<
  FactorModel,
  'users' | 'items' | 'history' | 'meanRating' | 'columns'
> {
  readonly params: AlsParams;
  /** Set if it was imported with no word of how it was trained, so that `params` holds only defaults. */
  readonly lacksSettings?: boolean;
}

/** A row as the fit holds it: its factors, then its own bias if there is one. */
export function fitVector(model: AlsFactors, side: Side, row: number): Float32Array {
  const [{ rank, bias }, width] = [model.params, modelWidth(model.params)];
  const stored = model[side].factors.subarray(row * width, (row + 1) * width);
  if (!bias) return stored;
  const vector = stored.slice(0, rank + 1);
  vector[rank] = side === 'users' ? stored[rank] - model.meanRating : stored[rank + 1];
  return vector;
}

export function modelWidth({ rank, bias }: AlsParams): number {
  return bias ? rank + 2 : rank;
}

/** The inverse of `fitVector`, for any number of rows. */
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
