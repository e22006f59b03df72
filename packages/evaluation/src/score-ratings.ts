import { HalfstepError, InputError, quoteValue } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import type { EvaluateOptions } from './evaluation.ts';
import type { HeldOut, HeldOutUsers } from './held-out.ts';
import { groupOf } from './intervals/estimate.ts';
import type { Contest, FamilyScores } from './measurement.ts';
import type { RatingMetric } from './metric.ts';
import { RATING_TERMS, RatingTally } from './rating-tally.ts';
import { namedSegments, segmenterOf, SEGMENTS, type Segmenter } from './segments.ts';

type Tallies = Record<keyof Contest, RatingTally>;

const newTallies = (): Tallies => ({ model: new RatingTally(), baseline: new RatingTally() });

/** Compares a model's predictions with test ratings, batch by batch. */
export class RatingScorer {
  readonly #model: Model;
  readonly #heldOut: HeldOut;
  readonly #options: EvaluateOptions;
  readonly #segmenter: Segmenter | undefined;
  readonly #overall = newTallies();
  readonly #segments = SEGMENTS.map(newTallies);
  readonly #terms: Float32Array;

  constructor(model: Model, heldOut: HeldOut, options: EvaluateOptions) {
    this.#model = model;
    this.#heldOut = heldOut;
    this.#options = options;
    this.#segmenter = options.overallOnly ? undefined : segmenterOf(model);
    this.#terms = new Float32Array(heldOut.test.users.size * RATING_TERMS);
  }

  /** `wasSeen` has a byte for each test row. */
  add({ users, test: { offsets, columns, values } }: HeldOutUsers, wasSeen: Uint8Array): void {
    const { test, userRows, itemRows, rival } = this.#heldOut;
    const { coldUsers, trainingMean, includeSeen } = this.#options;
    const owners = new Int32Array(columns.length);
    users.forEach((user, place) => owners.fill(user, offsets[place], offsets[place + 1]));
    const [left, right] = [owners.map((user) => userRows[user]), columns.map((item) => itemRows[item])];
    const predictions = this.#model.score(left, right);
    const coldPrediction = coldUsers === 'popular' ? trainingMean : undefined;
    const isUnfair = (row: number): boolean =>
      rival !== undefined &&
      ((wasSeen[row] === 1 && !includeSeen) ||
        (coldPrediction === undefined && rival.itemRows[columns[row]] < 0));
    const tallies = [this.#overall, ...this.#segments].flatMap(({ model, baseline }) => [model, baseline]);
    users.forEach((user, place) => {
      const ofUser = this.#segmenter?.ofUser(userRows[user]);
      for (let row = offsets[place]; row < offsets[place + 1]; row++) {
        const prediction = left[row] >= 0 && right[row] >= 0 ? predictions[row] : coldPrediction;
        if (prediction === undefined || isUnfair(row)) continue;
        if (!Number.isFinite(prediction)) {
          throw new HalfstepError(
            'BAD_PREDICTION',
            `The model predicts ${prediction} for user ${quoteValue(test.users.id(user))} and item ` +
              `${quoteValue(test.items.id(columns[row]))}. Train it again with smaller ratings or a larger regParam.`,
          );
        }
        this.#addRow(this.#overall, values[row], prediction);
        if (!this.#segmenter || ofUser === undefined) continue;
        this.#addRow(this.#segments[ofUser], values[row], prediction);
        this.#addRow(this.#segments[this.#segmenter.ofItem(right[row])], values[row], prediction);
      }
      this.#terms.set(this.#overall.model.terms, user * RATING_TERMS);
      const group = groupOf(test.users, user);
      for (const tally of tallies) tally.endUser(group);
    });
  }

  #addRow({ model, baseline }: Tallies, rating: number, prediction: number): void {
    model.add(rating, prediction);
    if (this.#options.trainingMean !== undefined) baseline.add(rating, this.#options.trainingMean);
  }

  scores(metrics: readonly RatingMetric[]): FamilyScores {
    const { rows } = this.#overall.model;
    if (rows === 0) {
      throw new InputError(
        'NOTHING_TO_SCORE',
        `Cannot compute ${metrics[0].name}: no test row has both a user and an item that the model knows. ` +
          'Check the user and item columns, and that the test rows were held out from the same data.',
      );
    }
    // This throws for a metric that the rows do not define. A side report, like a segment, just goes without it.
    const isPartlyDefined = this.#overall.model.estimates(metrics).size > 0;
    if (!this.#options.overallOnly || !isPartlyDefined)
      for (const metric of metrics) this.#overall.model.value(metric);
    const contestOf = ({ model, baseline }: Tallies): Contest => ({
      model: model.estimates(metrics),
      baseline: baseline.estimates(metrics),
    });
    return {
      overall: contestOf(this.#overall),
      segments: namedSegments(this.#segments.map(contestOf)),
      count: rows,
      table: { metrics: metrics.map(({ name }) => name), terms: this.#terms, width: RATING_TERMS },
    };
  }
}
