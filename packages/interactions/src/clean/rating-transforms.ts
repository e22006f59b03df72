import type { DerivedTables } from '../derive/derived-tables.ts';
import { forEachUserSlice } from '../derive/user-slices.ts';
import type { Interactions } from '../interactions.ts';
import { type CleanOptions, parseHalfLife } from './clean-options.ts';
import { eventWeightSql } from './event-weights.ts';

export function changesRatings({ eventWeights, logScale, halfLife }: CleanOptions): boolean {
  return eventWeights !== undefined || logScale === true || halfLife !== undefined;
}

/**
 * Prepares a query for the rows in a range of positions, with new ratings: weighted by event, then log-scaled,
 * then decayed.
 */
export async function planRatings(
  interactions: Interactions,
  { eventWeights, logScale, repeatsAreSummed = true, halfLife }: CleanOptions,
  asOf: bigint | undefined,
  tables: DerivedTables,
): Promise<(isInRange: string) => string> {
  const weighted = (rows: string): string =>
    withRating(
      rows,
      `rating::DOUBLE${eventWeights ? ` * ${eventWeightSql(interactions, eventWeights)}` : ''}`,
    );
  const totals = logScale && repeatsAreSummed ? await sumRepeats(interactions, weighted, tables) : undefined;
  return (isInRange) => {
    let query = weighted(`FROM ${interactions.table} WHERE ${isInRange}`);
    if (totals) {
      // A pair's rows are scaled by one factor, so that they add up to the log of their sum but keep their times.
      query = `SELECT weighted.* REPLACE (rating * ${shrinkSql('coalesce(total, rating)')} AS rating)
        FROM (${query}) AS weighted LEFT JOIN (FROM ${totals} WHERE ${isInRange}) USING (position)`;
    } else if (logScale) {
      query = withRating(query, `rating * ${shrinkSql('rating')}`);
    }
    if (halfLife !== undefined) {
      query = withRating(query, `rating * pow(0.5, (${asOf} - "time") / ${parseHalfLife(halfLife)}::DOUBLE)`);
    }
    return withRating(query, 'rating::FLOAT');
  };
}

function withRating(query: string, rating: string): string {
  return `SELECT * REPLACE (${rating} AS rating) FROM (${query})`;
}

/** The factor from `value` to sign(value) · ln(1 + |value|). Near 0 it is set to 1, as 1 + value rounds. */
function shrinkSql(value: string): string {
  return `CASE WHEN abs(${value}) < 1e-8 THEN 1 ELSE ln(1 + abs(${value})) / abs(${value}) END`;
}

/** Makes a table of the `position` of each row whose pair repeats, and the `total` of that pair's ratings. */
async function sumRepeats(
  interactions: Interactions,
  weighted: (rows: string) => string,
  tables: DerivedTables,
): Promise<string> {
  const totals = await tables.createLarge(
    'totals',
    'SELECT 0::BIGINT AS position, 0::DOUBLE AS total LIMIT 0',
    16 * interactions.rowCount,
    'Adding up repeated pairs for clean.logScale',
  );
  // Sorted before summing, as a floating-point sum depends on its order.
  await forEachUserSlice(interactions, (slice) =>
    interactions.workspace.run(`INSERT INTO ${totals}
      WITH weighted AS (SELECT position, "user", item, rating FROM (${weighted(slice)}))
      SELECT unnest(list(position)), list_sum(list_sort(list(rating))) FROM weighted
      SEMI JOIN (SELECT "user", item FROM weighted GROUP BY ALL HAVING count(*) > 1) USING ("user", item)
      GROUP BY "user", item`),
  );
  return totals;
}
