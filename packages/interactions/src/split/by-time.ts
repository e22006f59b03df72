import type { DerivedTables } from '../derive/derived-tables.ts';
import { formatInstant, parseInstant } from '../derive/instant.ts';
import { timeRange } from '../derive/time-range.ts';
import type { Interactions } from '../interactions.ts';
import type { Division } from './parts.ts';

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
      ? await nearestCut(interactions, testFraction)
      : parseInstant('split.cutoff', cutoff);
  const query = `SELECT *, coalesce("time" >= ${cut}, false) AS split_key FROM ${interactions.table}`;
  return {
    table: await tables.create('TABLE', 'divided', query),
    isTest: 'split_key',
    cutoff: formatInstant(cut),
    remedy:
      `Times run from ${formatInstant(first)} to ${formatInstant(last)}, and the cut-off is ` +
      `${formatInstant(cut)}. Choose a cutoff between them, or split by user.`,
  };
}

/** Of the cut-offs that leave rows in both parts, finds the one that comes nearest to the fraction. */
async function nearestCut({ workspace, table }: Interactions, testFraction: number): Promise<bigint> {
  const [{ cut }] = await workspace.rows<{ cut: bigint }>(
    `WITH middle AS (SELECT quantile_disc("time", ${1 - testFraction}) AS cut FROM ${table}),
     cuts AS (FROM middle UNION ALL SELECT min("time") FROM ${table}, middle WHERE "time" > cut)
     SELECT cut FROM ${table}, cuts WHERE cut IS NOT NULL GROUP BY cut
     ORDER BY count_if("time" >= cut) = count(*),
       abs(count_if("time" >= cut) - count("time") * ${testFraction}::DOUBLE), cut
     LIMIT 1`,
  );
  return cut;
}
