import { InputError, counted, formatCount, quoteValue } from '@halfstep/errors';
import { parseMetric } from './metric.ts';
import { RankingTally } from './ranking-tally.ts';
import { RatingTally } from './rating-tally.ts';

export interface RankedList<Id> {
  /** Best first. */
  readonly predicted: Iterable<Id>;
  readonly relevant: Iterable<Id>;
}

/**
 * A ranking metric such as `ndcg@10`, averaged over lists. As in Spark, a list with nothing relevant scores 0
 * and stays in the mean, and a repeated prediction is a hit again. `coverage@k` needs `catalogueSize`.
 */
export function rankingMetric<Id>(
  name: string,
  lists: Iterable<RankedList<Id>>,
  { catalogueSize }: { readonly catalogueSize?: number } = {},
): number {
  const metric = parseMetric(name);
  if (metric.family !== 'ranking') throw wrongFamily(name, 'ratings', 'ratingMetric');
  const rowOfId = new Map<Id, number>();
  const rowOf = (id: Id): number => rowOfId.get(id) ?? rowOfId.set(id, rowOfId.size).size - 1;
  const encoded = Array.from(lists, ({ predicted, relevant }) => ({
    rows: Array.from(predicted, rowOf),
    relevant: new Set(Array.from(relevant, rowOf)),
  }));
  if (encoded.length === 0) throw new InputError('NOTHING_TO_SCORE', `Cannot compute ${name} of no lists.`);

  const fewestItems = Math.max(rowOfId.size, 1);
  const size = metric.kind === 'coverage' ? (catalogueSize ?? NaN) : fewestItems;
  if (!Number.isInteger(size) || size < fewestItems) {
    throw new InputError(
      'BAD_METRIC',
      `${name} needs a whole catalogueSize of at least ${formatCount(fewestItems)}, to hold every item ` +
        `in the lists; got ${catalogueSize}.`,
    );
  }
  const tally = new RankingTally([metric], size);
  for (const { rows, relevant } of encoded) tally.add(rows, (item) => relevant.has(item), relevant.size);
  return tally.values()[0];
}

/** `rmse`, `mse`, `mae` or `r2` of predictions against the true ratings. */
export function ratingMetric(
  name: string,
  ratings: ArrayLike<number>,
  predictions: ArrayLike<number>,
): number {
  const metric = parseMetric(name);
  if (metric.family !== 'rating') throw wrongFamily(name, 'ranked lists', 'rankingMetric');
  if (ratings.length !== predictions.length) {
    throw new InputError(
      'BAD_VALUE',
      `Cannot compute ${name} of ${counted(ratings.length, 'rating')} and ` +
        `${counted(predictions.length, 'prediction')}. Give one prediction for each rating.`,
    );
  }
  if (ratings.length === 0) throw new InputError('NOTHING_TO_SCORE', `Cannot compute ${name} of no ratings.`);
  const tally = new RatingTally();
  for (let row = 0; row < ratings.length; row++) {
    if (!Number.isFinite(ratings[row]) || !Number.isFinite(predictions[row])) {
      throw new InputError(
        'BAD_VALUE',
        `Cannot compute ${name}: at index ${row} the rating is ${ratings[row]} and the prediction is ` +
          `${predictions[row]}. Both must be finite numbers; predict with coldStartStrategy "drop".`,
      );
    }
    tally.add(ratings[row], predictions[row]);
  }
  return tally.value(metric);
}

function wrongFamily(name: string, scores: string, use: string): InputError {
  return new InputError('BAD_METRIC', `The metric ${quoteValue(name)} scores ${scores}. Use ${use}.`);
}
