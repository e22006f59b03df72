import { checkParams, counted, formatCount, InputError, mustBe, quoteValue } from '@halfstep/errors';
import { z } from 'zod';
import { parseMetric } from './metric.ts';
import { RankingTally } from './ranking-tally.ts';
import { RatingTally } from './rating-tally.ts';

const optionsSchema = z.strictObject({
  catalogueSize: mustBe<number>('a number', (size) => typeof size === 'number').optional(),
});

export interface RankedList<Id, RelevantId = Id> {
  /** Best first. */
  readonly predicted: Iterable<Id>;
  readonly relevant: Iterable<RelevantId>;
}

/**
 * A ranking metric such as `ndcg@10`, averaged over lists. As in Spark, a list with nothing relevant scores 0
 * and stays in the mean, and a repeated prediction is a hit again. `coverage@k` needs `catalogueSize`.
 * `7`, `7n` and `'7'` are one id.
 */
export function rankingMetric<Id, RelevantId = Id>(
  name: string,
  lists: Iterable<RankedList<Id, RelevantId>>,
  options: { readonly catalogueSize?: number } = {},
): number {
  const metric = parseMetric(name);
  if (metric.family !== 'ranking') throw wrongFamily(name, 'ratings', 'ratingMetric');
  const { catalogueSize } = checkParams('rankingMetric', optionsSchema, options);
  const rowOfId = new Map<unknown, number>();
  const rowOf = (given: unknown): number => {
    const id = typeof given === 'number' || typeof given === 'bigint' ? String(given) : given;
    return rowOfId.get(id) ?? rowOfId.set(id, rowOfId.size).size - 1;
  };
  const encoded = Array.from(checkList(name, 'the second argument', lists), (list, at) => ({
    rows: Array.from(checkList(name, `lists[${at}].predicted`, list?.predicted), rowOf),
    relevant: new Set(Array.from(checkList(name, `lists[${at}].relevant`, list?.relevant), rowOf)),
  }));
  if (new Set(Array.from(rowOfId.keys(), (id) => Object(id) === id)).size > 1) {
    throw new InputError(
      'BAD_ID',
      `Cannot compute ${name} of lists that mix ids and objects, which never match. ` +
        'Pass the ids alone, as in recommendations.map(({ item }) => item).',
    );
  }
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
  for (const { rows, relevant } of encoded)
    tally.add(rows, { isHit: (item) => relevant.has(item), count: relevant.size }, 0);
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
  tally.endUser(0);
  return tally.value(metric);
}

/** Text is iterable too, and one id must not be taken for a list of its letters. */
function checkList<T>(name: string, place: string, list: Iterable<T>): Iterable<T> {
  if (typeof list === 'object' && Symbol.iterator in Object(list)) return list;
  throw new InputError(
    'BAD_VALUE',
    `Cannot compute ${name}: ${place} is not a list. Pass [{ predicted: [ids], relevant: [ids] }].`,
  );
}

function wrongFamily(name: string, scores: string, use: string): InputError {
  return new InputError('BAD_METRIC', `The metric ${quoteValue(name)} scores ${scores}. Use ${use}.`);
}
