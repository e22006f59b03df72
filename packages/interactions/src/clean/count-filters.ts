import { InputError } from '@halfstep/errors';
import type { Workspace } from '@halfstep/tables';
import { DerivedTables } from '../derive/derived-tables.ts';
import type { Interactions } from '../interactions.ts';
import type { CleanOptions } from './clean-options.ts';
import type { Filtered } from './row-filters.ts';

/** Inclusive bounds on how many distinct values of `other` each id in `column` has. */
interface Bounds {
  readonly column: string;
  readonly other: string;
  readonly least: number;
  readonly most: number;
}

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
    { step: 'itemCount' as const, column: 'item', other: '"user"', least: minItemCount, most: maxItemCount },
    { step: 'userCount' as const, column: '"user"', other: 'item', least: minUserCount, most: maxUserCount },
  ].filter(({ least, most }) => least !== undefined || most !== undefined);
  if (sides.length === 0) return { interactions, steps: [] };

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
    for (const [side, { column, other, least = 0, most = Number.MAX_SAFE_INTEGER }] of sides.entries()) {
      const rows = `FROM ${source} WHERE ${survives}`;
      const idCount = await findOutOfBounds(
        workspace,
        rows,
        { column, other, least, most },
        async (query) => {
          const [{ Count }] = await workspace.rows<{ Count: bigint }>(
            `INSERT INTO ${dropped} SELECT ${side}, * FROM (${query})`,
          );
          return Number(Count);
        },
      );
      // Items are filtered first, so only dropping users can change counts that this pass has checked.
      changed = side > 0 && idCount > 0;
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

/**
 * Hands `store` a query for the ids whose number of distinct partners is out of bounds, with their rows.
 * That number is at most the id's rows, and at least the bits that its partners' hashes set in one word. Those
 * two take memory for each id and not for each pair, and they leave only a few ids to be counted exactly.
 */
function findOutOfBounds(
  workspace: Workspace,
  rows: string,
  { column, other, least, most }: Bounds,
  store: (query: string) => Promise<number>,
): Promise<number> {
  return DerivedTables.use(workspace, async (tables) => {
    const isOut = `repeats < ${least} OR bits > ${most}`;
    const suspects = await tables.create(
      'TABLE',
      'suspects',
      `SELECT id, repeats, ${isOut} AS isOut FROM (
         SELECT ${column} AS id, count(*) AS repeats, bit_count(bit_or(1::UBIGINT << (hash(${other}) % 63)))::BIGINT AS bits
         FROM (${rows}) GROUP BY id
       ) WHERE bits < ${least} OR repeats > ${most}`,
    );
    return store(
      `SELECT id, repeats FROM ${suspects} WHERE isOut UNION ALL
       SELECT id, sum(repeats) FROM (
         SELECT ${column} AS id, count(*) AS repeats FROM (${rows})
         WHERE ${column} IN (SELECT id FROM ${suspects} WHERE NOT isOut) GROUP BY id, ${other}
       ) GROUP BY id HAVING count(*) NOT BETWEEN ${least} AND ${most}`,
    );
  });
}

function neverStable(): InputError {
  return new InputError(
    'NOT_STABLE',
    `The count filters still drop rows after ${MAX_PASSES} passes. Lower the minimum counts, or turn clean.untilStable off.`,
  );
}
