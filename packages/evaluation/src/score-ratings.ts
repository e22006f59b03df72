import { HalfstepError, InputError, quoteValue } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import type { EvaluateOptions, Scores } from './evaluation.ts';
import type { HeldOut, HeldOutUsers } from './held-out.ts';
import type { RatingMetric } from './metric.ts';
import { RatingTally } from './rating-tally.ts';

/** Compares a model's predictions with test ratings, batch by batch. */
export class RatingScorer {
  readonly #model: Model;
  readonly #heldOut: HeldOut;
  readonly #options: EvaluateOptions;
  readonly #own = new RatingTally();
  readonly #baseline = new RatingTally();

  constructor(model: Model, heldOut: HeldOut, options: EvaluateOptions) {
    this.#model = model;
    this.#heldOut = heldOut;
    this.#options = options;
  }

  add({ users, test: { offsets, columns, values } }: HeldOutUsers): void {
    const [{ test, userRows, itemRows }, { coldUsers, trainingMean }] = [this.#heldOut, this.#options];
    const owners = new Int32Array(columns.length);
    users.forEach((user, place) => owners.fill(user, offsets[place], offsets[place + 1]));
    const [left, right] = [owners.map((user) => userRows[user]), columns.map((item) => itemRows[item])];
    const predictions = this.#model.score(left, right);
    const coldPrediction = coldUsers === 'popular' ? trainingMean : undefined;
    for (let row = 0; row < values.length; row++) {
      const prediction = left[row] >= 0 && right[row] >= 0 ? predictions[row] : coldPrediction;
      if (prediction === undefined) continue;
      if (!Number.isFinite(prediction)) {
        throw new HalfstepError(
          'BAD_PREDICTION',
          `The model predicts ${prediction} for user ${quoteValue(test.users.id(owners[row]))} and item ` +
            `${quoteValue(test.items.id(columns[row]))}. Train it again with smaller ratings or a larger regParam.`,
        );
      }
      this.#own.add(values[row], prediction);
      if (trainingMean !== undefined) this.#baseline.add(values[row], trainingMean);
    }
  }

  scores(metrics: readonly RatingMetric[]): Scores {
    if (this.#own.count === 0) {
      throw new InputError(
        'NOTHING_TO_SCORE',
        `Cannot compute ${metrics[0].name}: no test row has both a user and an item that the model knows. ` +
          'Check the user and item columns, and that the test rows were held out from the same data.',
      );
    }
    const byName = (tally: RatingTally): Map<string, number> =>
      new Map(tally.count === 0 ? [] : metrics.map((metric) => [metric.name, tally.value(metric)]));
    return { model: byName(this.#own), baseline: byName(this.#baseline), count: this.#own.count };
  }
}
