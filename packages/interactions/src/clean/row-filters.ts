import type { DerivedTables } from '../derive/derived-tables.ts';
import type { Interactions } from '../interactions.ts';
import type { CleanOptions, CleanStep } from './clean-options.ts';
import { eventWeightSql } from './event-weights.ts';

export interface Filtered {
  /** A view of the remaining rows, in any order. */
  readonly interactions: Interactions;
  readonly steps: readonly CleanStep[];
}

/** Applies the filters that need only a row's own values: block lists, rating bounds, events and times. */
export async function filterRows(
  interactions: Interactions,
  options: CleanOptions,
  asOf: bigint | undefined,
  tables: DerivedTables,
): Promise<Filtered> {
  const { blockUsers, blockItems, minRating, maxRating, eventWeights, unlistedEvents, halfLife } = options;
  const listed = async (ids: readonly string[]): Promise<string> => {
    const query = `SELECT unnest(from_json($1, '["VARCHAR"]')) AS id`;
    return `(FROM ${await tables.create('TABLE', 'blocked', query, [JSON.stringify(ids.map(String))])})`;
  };
  const rules: [step: CleanStep['step'], drops: string][] = [];
  if (blockUsers) rules.push(['blockUsers', `"user" IN ${await listed(blockUsers)}`]);
  if (blockItems) rules.push(['blockItems', `item IN ${await listed(blockItems)}`]);
  // Compared as float32, as ratings are stored, so that a rating of 3.6 meets a bound of 3.6.
  if (minRating !== undefined) rules.push(['minRating', `rating < '${minRating}'::FLOAT`]);
  if (maxRating !== undefined) rules.push(['maxRating', `rating > '${maxRating}'::FLOAT`]);
  if (eventWeights && unlistedEvents === 'drop') {
    rules.push(['unlistedEvents', `${eventWeightSql(interactions, eventWeights)} IS NULL`]);
  }
  if (options.asOf !== undefined) rules.push(['asOf', `"time" > ${asOf}`]);
  if (halfLife !== undefined) rules.push(['halfLife', '"time" IS NULL']);
  if (rules.length === 0) return { interactions, steps: [] };

  const firstBroken = `CASE ${rules.map(([, drops], rule) => `WHEN ${drops} THEN ${rule}`).join(' ')} ELSE -1 END`;
  const counts = await interactions.workspace.rows<{ rule: number; count: number }>(
    `SELECT ${firstBroken} AS rule, count(*)::DOUBLE AS count FROM ${interactions.table} GROUP BY rule`,
  );
  const countOf = (rule: number): number => counts.find((row) => row.rule === rule)?.count ?? 0;
  const table = await tables.create(
    'VIEW',
    'filtered',
    `FROM ${interactions.table} WHERE ${firstBroken} = -1`,
  );
  return {
    interactions: { ...interactions, table, rowCount: countOf(-1) },
    steps: rules.map(([step], rule) => ({ step, droppedRows: countOf(rule) })),
  };
}
