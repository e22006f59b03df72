import { HalfstepError, InputError, quoteValue } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import type { EvaluateOptions, Scores } from './evaluation.ts';
import type { HeldOut } from './held-out.ts';
import type { RatingMetric } from './metric.ts';
import { RatingTally } from './rating-tally.ts';

export function scoreRatings(
  model: Model,
  { test, userRows, itemRows }: HeldOut,
  metrics: readonly RatingMetric[],
  { coldUsers, trainingMean }: EvaluateOptions,
): Scores {
  const isKnown = (row: number): boolean => userRows[test.user[row]] >= 0 && itemRows[test.item[row]] >= 0;
  const known = test.user.map((_, row) => row).filter(isKnown);
  const predictions = model.score(
    known.map((row) => userRows[test.user[row]]),
    known.map((row) => itemRows[test.item[row]]),
  );
  const coldPrediction = coldUsers === 'popular' ? trainingMean : undefined;

  const [own, baseline] = [new RatingTally(), new RatingTally()];
  for (let row = 0, next = 0; row < test.rating.length; row++) {
    const prediction = known[next] === row ? predictions[next++] : coldPrediction;
    if (prediction === undefined) continue;
    if (!Number.isFinite(prediction)) {
      throw new HalfstepError(
        'BAD_PREDICTION',
        `The model predicts ${prediction} for user ${quoteValue(test.users.id(test.user[row]))} and item ` +
          `${quoteValue(test.items.id(test.item[row]))}. Train it again with smaller ratings or a larger regParam.`,
      );
    }
    own.add(test.rating[row], prediction);
    if (trainingMean !== undefined) baseline.add(test.rating[row], trainingMean);
  }
  if (own.count === 0) {
    throw new InputError(
      'NOTHING_TO_SCORE',
      `Cannot compute ${metrics[0].name}: no test row has both a user and an item that the model knows. ` +
        'Check the user and item columns, and that the test rows were held out from the same data.',
    );
  }

  const byName = (tally: RatingTally): Map<string, number> =>
    new Map(tally.count === 0 ? [] : metrics.map((metric) => [metric.name, tally.value(metric)]));
  return { model: byName(own), baseline: byName(baseline), count: own.count };
}
