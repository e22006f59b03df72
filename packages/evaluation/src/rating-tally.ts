import { InputError } from '@halfstep/errors';
import type { Estimate, Estimates } from './intervals/estimate.ts';
import { UserSums } from './intervals/user-sums.ts';
import type { RatingMetric } from './metric.ts';

/** The places of the sums from which every rating metric follows. */
const [ROWS, SQUARED_ERROR, ABSOLUTE_ERROR, RATING, SQUARED_RATING] = [0, 1, 2, 3, 4];
export const RATING_TERMS = 5;

/** Running sums over (rating, prediction) rows. One user's errors are alike, so the rows are summed by user. */
export class RatingTally {
  /** Of the rows since the last `endUser`. */
  readonly terms = new Float64Array(RATING_TERMS);
  readonly #sums = new UserSums(RATING_TERMS);
  /** Ratings are measured from the first, so that large ones with a small spread keep their variance. */
  #origin: number | undefined;

  get rows(): number {
    return this.#sums.total[ROWS];
  }

  add(rating: number, prediction: number): void {
    const [error, offset] = [rating - prediction, rating - (this.#origin ??= rating)];
    this.terms[ROWS]++;
    this.terms[SQUARED_ERROR] += error * error;
    this.terms[ABSOLUTE_ERROR] += Math.abs(error);
    this.terms[RATING] += offset;
    this.terms[SQUARED_RATING] += offset * offset;
  }

  endUser(group: number): void {
    if (this.terms[ROWS] === 0) return;
    this.#sums.add(group, this.terms);
    this.terms.fill(0);
  }

  value(metric: RatingMetric): number {
    const value = valueOf(metric, this.#sums.total);
    if (metric.kind !== 'r2' || Number.isFinite(value)) return value;
    throw new InputError(
      'NOTHING_TO_SCORE',
      `Cannot compute ${metric.name}: every scored rating is ${this.#origin}, so there is no variance ` +
        'to explain. Use rmse, or a ranking metric such as ndcg@10.',
    );
  }

  /** Of those metrics that these rows define. */
  estimates(metrics: readonly RatingMetric[]): Estimates {
    const all = metrics.map((metric) => [metric.name, ratingEstimate(this.#sums, metric)] as const);
    return new Map(all.filter(([, { value }]) => Number.isFinite(value)));
  }
}

/** The metric, from sums of `terms`. */
export function ratingEstimate(sums: UserSums, metric: RatingMetric): Estimate {
  return sums.estimate((total) => valueOf(metric, total), metric.kind === 'r2' ? { most: 1 } : 'error');
}

function valueOf({ kind }: RatingMetric, sums: Float64Array): number {
  // A sum less one of its parts can round to just under 0.
  const squaredError = Math.max(sums[SQUARED_ERROR], 0);
  switch (kind) {
    case 'mse':
      return squaredError / sums[ROWS];
    case 'rmse':
      return Math.sqrt(squaredError / sums[ROWS]);
    case 'mae':
      return sums[ABSOLUTE_ERROR] / sums[ROWS];
    case 'r2':
      return 1 - squaredError / Math.max(sums[SQUARED_RATING] - sums[RATING] ** 2 / sums[ROWS], 0);
  }
}
