import { DerivedTables } from '../derive/derived-tables.ts';
import { copyInOrder } from '../derive/ordered-copy.ts';
import { forEachUserSlice } from '../derive/user-slices.ts';
import type { Interactions } from '../interactions.ts';
import { drawSql } from './draws.ts';
import type { Division } from './parts.ts';

export interface UserRule {
  /** Holds out the items that the user met last, rather than random ones. */
  readonly latest: boolean;
  /** SQL for how many of a user's `items` to hold out. One always stays for training. */
  readonly heldCount: string;
  readonly remedy: string;
}

export async function divideByUser(
  source: Interactions,
  { latest, heldCount, remedy }: UserRule,
  seed: number,
  tables: DerivedTables,
): Promise<Division> {
  const { workspace, rowCount } = source;
  // Ties in time are broken at random, since ids often follow an item's age and would bias the test rows.
  const order = `${latest ? 'min("time") DESC NULLS LAST, ' : ''}${drawSql(seed)}`;
  return DerivedTables.use(workspace, async (scratch) => {
    const none = 'SELECT 0::BIGINT AS position LIMIT 0';
    const held = await scratch.createLarge('held', none, 8 * rowCount, 'Choosing the test rows');
    await forEachUserSlice(source, (slice) =>
      workspace.run(`INSERT INTO ${held}
        WITH slice AS (${slice}), placed AS (
          SELECT "user", item,
            row_number() OVER own AS place,
            count(*) OVER (own ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING) AS items
          FROM slice GROUP BY "user", item WINDOW own AS (PARTITION BY "user" ORDER BY ${order}, item)
        )
        SELECT position FROM slice
        SEMI JOIN (FROM placed WHERE place <= least(${heldCount}, items - 1)) USING ("user", item)`),
    );
    const queryOf = (isInRange: string): string =>
      `SELECT *, position IN (FROM ${held} WHERE ${isInRange}) AS split_key FROM ${source.table} WHERE ${isInRange}`;
    return { table: await copyInOrder(source, 'divided', queryOf, tables), isTest: 'split_key', remedy };
  });
}
