import type { DerivedTables } from '../derive/derived-tables.ts';
import { formatInstant, parseInstant } from '../derive/instant.ts';
import { timeRange, type TimeRange } from '../derive/time-range.ts';
import type { Interactions } from '../interactions.ts';
import { copyWithKey, type Division } from './parts.ts';

const BUCKETS = 4096n;

/** Rows at the cut-off or later are for testing. Rows of unknown time are for training. */
export async function divideByTime(
  interactions: Interactions,
  cutoff: string | Date | undefined,
  testFraction: number,
  tables: DerivedTables,
): Promise<Division & { readonly cutoff: string }> {
  const { first, last } = await timeRange(interactions, 'Splitting by time');
  const cut =
    cutoff === undefined
      ? await nearestCut(interactions, { first, last }, testFraction)
      : parseInstant('split.cutoff', cutoff);
  return {
    table: await copyWithKey(interactions, `coalesce("time" >= ${cut}, false)`, tables),
    isTest: 'split_key',
    cutoff: formatInstant(cut),
    remedy:
      `Times run from ${formatInstant(first)} to ${formatInstant(last)}, and the cut-off is ` +
      `${formatInstant(cut)}. Choose a cutoff between them, or split by user.`,
  };
}

/** Of the cut-offs that leave rows in both parts, finds the one that comes nearest to the fraction. */
async function nearestCut(
  interactions: Interactions,
  range: TimeRange,
  testFraction: number,
): Promise<bigint> {
  const { workspace, table } = interactions;
  const middle = await timeQuantile(interactions, range, 1 - testFraction);
  const [{ cut }] = await workspace.rows<{ cut: bigint }>(
    `WITH cuts AS (SELECT (${middle})::BIGINT AS cut UNION ALL SELECT min("time") FROM ${table} WHERE "time" > ${middle})
     SELECT cut FROM ${table}, cuts WHERE cut IS NOT NULL GROUP BY cut
     ORDER BY count_if("time" >= cut) = count(*),
       abs(count_if("time" >= cut) - count("time") * ${testFraction}::DOUBLE), cut
     LIMIT 1`,
  );
  return cut;
}

/** As DuckDB's `quantile_disc`, which would hold every time. This narrows the range by a few histograms. */
export async function timeQuantile(
  { workspace, table }: Interactions,
  { first, last }: TimeRange,
  share: number,
): Promise<bigint> {
  let [{ rank }] = await workspace.rows<{ rank: number }>(
    `SELECT greatest(n - floor(n - n * ${share}), 1)::DOUBLE - 1 AS rank FROM (SELECT count("time") AS n FROM ${table})`,
  );
  while (first < last) {
    const buckets = await workspace.rows<TimeRange & { size: number }>(
      `SELECT min("time") AS first, max("time") AS last, count(*)::DOUBLE AS size FROM ${table}
       WHERE "time" BETWEEN ${first} AND ${last}
       GROUP BY ("time" - (${first})) // ${(last - first) / BUCKETS + 1n} ORDER BY 1`,
    );
    let bucket = 0;
    while (rank >= buckets[bucket].size) rank -= buckets[bucket++].size;
    ({ first, last } = buckets[bucket]);
  }
  return first;
}
