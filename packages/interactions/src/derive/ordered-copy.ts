import { formatCount } from '@halfstep/errors';
import { MB } from '@halfstep/resources';
import type { Interactions } from '../interactions.ts';
import type { DerivedTables } from './derived-tables.ts';
import { tableBytes } from './table-size.ts';

/** A sort holds each row about this many times over. */
const SORT_COPIES = 3;
/** Larger sorts are no faster, even where memory is plentiful. */
const MOST_SORT_BYTES = 512 * MB;

/**
 * Stores a query's rows in input order, which its joins may have lost. It sorts one range of positions at a
 * time, so nothing spills. `queryOf` is given the condition that picks a range of `source`'s rows.
 */
export async function copyInOrder(
  source: Interactions,
  purpose: string,
  queryOf: (isInRange: string) => string,
  tables: DerivedTables,
): Promise<string> {
  const { workspace, rowCount } = source;
  const bytes = await tableBytes(source);
  const subject = `A copy of ${formatCount(rowCount)} ${purpose} rows`;
  const count = Math.ceil((SORT_COPIES * bytes) / Math.min(workspace.stepBytes, MOST_SORT_BYTES));
  if (count <= 1) return tables.createLarge(purpose, `${queryOf('true')} ORDER BY position`, bytes, subject);

  const table = await tables.createLarge(purpose, queryOf('false'), bytes, subject);
  const [{ first, last }] = await workspace.rows<{ first: number; last: number }>(
    `SELECT min(position)::DOUBLE AS first, max(position)::DOUBLE AS last FROM ${source.table}`,
  );
  const width = Math.ceil((last - first + 1) / count);
  await workspace.inSteps(count, async (range) => {
    const start = first + range * width;
    const isInRange = `position BETWEEN ${start} AND ${start + width - 1}`;
    await workspace.run(`INSERT INTO ${table} ${queryOf(isInRange)} ORDER BY position`);
  });
  return table;
}
