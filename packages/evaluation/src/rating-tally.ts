import { InputError } from '@halfstep/errors';
import type { RatingMetric } from './metric.ts';

/** Running sums over (rating, prediction) rows, from which every rating metric follows. */
export class RatingTally {
  count = 0;
  #squaredError = 0;
  #absoluteError = 0;
  #meanRating = 0;
  #squaredDeviation = 0;

  add(rating: number, prediction: number): void {
    const error = rating - prediction;
    this.#squaredError += error * error;
    this.#absoluteError += Math.abs(error);
    // Welford's update: large ratings with a small spread keep their variance.
    const deviation = rating - this.#meanRating;
    this.#meanRating += deviation / ++this.count;
    this.#squaredDeviation += deviation * (rating - this.#meanRating);
  }

  value({ kind, name }: RatingMetric): number {
    switch (kind) {
      case 'mse':
        return this.#squaredError / this.count;
      case 'rmse':
        return Math.sqrt(this.#squaredError / this.count);
      case 'mae':
        return this.#absoluteError / this.count;
      case 'r2':
        if (this.#squaredDeviation > 0) return 1 - this.#squaredError / this.#squaredDeviation;
        throw new InputError(
          'NOTHING_TO_SCORE',
          `Cannot compute ${name}: every scored rating is ${this.#meanRating}, so there is no variance ` +
            'to explain. Use rmse, or a ranking metric such as ndcg@10.',
        );
    }
  }
}
