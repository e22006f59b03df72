import { InputError } from '@halfstep/errors';
import type { DerivedTables } from '../derive/derived-tables.ts';
import type { Interactions } from '../interactions.ts';
import type { CleanOptions } from './clean-options.ts';
import type { Filtered } from './row-filters.ts';

/** Real data settles in tens of passes. Only a long chain of users, each linked by one item, needs more. */
const MAX_PASSES = 500;

/** Drops the items with too few or too many distinct users, and then the users likewise by their items. */
export async function filterByCounts(
  interactions: Interactions,
  { minItemCount, maxItemCount, minUserCount, maxUserCount, untilStable }: CleanOptions,
  tables: DerivedTables,
): Promise<Filtered> {
  const { workspace, table: source } = interactions;
  const sides = [
    { step: 'itemCount' as const, column: 'item', least: minItemCount, most: maxItemCount },
    { step: 'userCount' as const, column: '"user"', least: minUserCount, most: maxUserCount },
  ].filter(({ least, most }) => least !== undefined || most !== undefined);
  if (sides.length === 0) return { interactions, steps: [] };

  const pairs = await tables.create(
    'TABLE',
    'pairs',
    `SELECT "user", item, count(*) AS repeats FROM ${source} GROUP BY ALL`,
  );
  const dropped = await tables.create(
    'TABLE',
    'dropped',
    `SELECT 0 AS side, '' AS id, 0::BIGINT AS repeats LIMIT 0`,
  );
  const survives = sides
    .map(({ column }, side) => `${column} NOT IN (SELECT id FROM ${dropped} WHERE side = ${side})`)
    .join(' AND ');

  for (let pass = 1, changed = true; changed && (untilStable || pass === 1); pass++) {
    if (pass > MAX_PASSES) throw neverStable();
    changed = false;
    for (const [side, { column, least = 0, most = Number.MAX_SAFE_INTEGER }] of sides.entries()) {
      const [{ Count: idCount }] = await workspace.rows<{ Count: bigint }>(
        `INSERT INTO ${dropped} SELECT ${side}, ${column}, sum(repeats) FROM ${pairs} WHERE ${survives}
         GROUP BY ${column} HAVING count(*) NOT BETWEEN ${least} AND ${most}`,
      );
      // Items are filtered first, so only dropping users can change counts that this pass has checked.
      changed = side > 0 && idCount > 0n;
    }
  }

  const totals = await workspace.rows<{ side: number; droppedRows: number; droppedIds: number }>(
    `SELECT side, sum(repeats)::DOUBLE AS droppedRows, count(*)::DOUBLE AS droppedIds FROM ${dropped} GROUP BY side`,
  );
  const steps = sides.map(({ step }, side) => {
    const { droppedRows = 0, droppedIds = 0 } = totals.find((total) => total.side === side) ?? {};
    return { step, droppedRows, droppedIds };
  });
  const rowCount = steps.reduce((count, { droppedRows }) => count - droppedRows, interactions.rowCount);
  const table = await tables.create('VIEW', 'counted', `FROM ${source} WHERE ${survives}`);
  return { interactions: { ...interactions, table, rowCount }, steps };
}

function neverStable(): InputError {
  return new InputError(
    'NOT_STABLE',
    `The count filters still drop rows after ${MAX_PASSES} passes. Lower the minimum counts, or turn clean.untilStable off.`,
  );
}
