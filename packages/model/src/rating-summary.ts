import type { PagedArray } from '@halfstep/resources';
import type { Model } from './model.ts';
import { perModel } from './per-model.ts';

export interface RatingSummary {
  /** 0 if there are no ratings. */
  readonly mean: number;
  readonly lowest: number;
  readonly highest: number;
}

export function summariseRatings(values: PagedArray<Float32Array>): RatingSummary {
  const running = Float64Array.of(0, Infinity, -Infinity);
  for (const slice of values.slices()) addRatings(slice, running);
  const [sum, lowest, highest] = running;
  return { mean: values.length === 0 ? 0 : sum / values.length, lowest, highest };
}

/** Undefined for a model that holds no ratings. */
export const highestRatingOf = perModel(
  ({ highestRating, history }: Pick<Model, 'history' | 'highestRating'>) =>
    history.entryCount === 0 ? undefined : (highestRating ?? summariseRatings(history.values).highest),
);

/** The sum goes on from the slices before, so that their bounds do not change its bits. */
function addRatings(values: Float32Array, running: Float64Array): void {
  let sum = running[0];
  let lowest = running[1];
  let highest = running[2];
  for (let entry = 0; entry < values.length; entry++) {
    const value = values[entry];
    sum += value;
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  running[0] = sum;
  running[1] = lowest;
  running[2] = highest;
}
