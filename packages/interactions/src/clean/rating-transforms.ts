import type { Interactions } from '../interactions.ts';
import { type CleanOptions, parseHalfLife } from './clean-options.ts';
import { eventWeightSql } from './event-weights.ts';

export function changesRatings({ eventWeights, logScale, halfLife }: CleanOptions): boolean {
  return eventWeights !== undefined || logScale === true || halfLife !== undefined;
}

/** A query for the same rows with new ratings: weighted by event, then log-scaled, then decayed. */
export function transformRatingsSql(
  interactions: Interactions,
  { eventWeights, logScale, repeatsAreSummed = true, halfLife }: CleanOptions,
  asOf: bigint | undefined,
): string {
  const replace = (query: string, rating: string): string =>
    `SELECT * REPLACE (${rating} AS rating) FROM (${query})`;
  let query = replace(`FROM ${interactions.table}`, 'rating::DOUBLE');
  if (eventWeights) query = replace(query, `rating * ${eventWeightSql(interactions, eventWeights)}`);
  if (logScale)
    query = repeatsAreSummed ? logOfSumsSql(query) : replace(query, `rating * ${shrinkSql('rating')}`);
  if (halfLife !== undefined) {
    query = replace(query, `rating * pow(0.5, (${asOf} - "time") / ${parseHalfLife(halfLife)}::DOUBLE)`);
  }
  return replace(query, 'rating::FLOAT');
}

/** The factor from `value` to sign(value) · ln(1 + |value|). Near 0 it is set to 1, as 1 + value rounds. */
function shrinkSql(value: string): string {
  return `CASE WHEN abs(${value}) < 1e-8 THEN 1 ELSE ln(1 + abs(${value})) / abs(${value}) END`;
}

/** Scales a pair's rows by one factor, so that they add up to the log of their sum but keep their times. */
function logOfSumsSql(query: string): string {
  // Sorted before summing, as a floating-point sum depends on its order.
  return `WITH weighted AS (${query}), repeated AS (
      SELECT "user", item, list_sum(list_sort(list(rating))) AS total FROM weighted
      SEMI JOIN (SELECT "user", item FROM weighted GROUP BY ALL HAVING count(*) > 1) USING ("user", item)
      GROUP BY "user", item
    )
    SELECT weighted.* REPLACE (rating * ${shrinkSql('coalesce(total, rating)')} AS rating)
    FROM weighted LEFT JOIN repeated USING ("user", item)`;
}
