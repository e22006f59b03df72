import type { DerivedTables } from '../derive/derived-tables.ts';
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
  { table: source }: Interactions,
  { latest, heldCount, remedy }: UserRule,
  seed: number,
  tables: DerivedTables,
): Promise<Division> {
  // Ties in time are broken at random, since ids often follow an item's age and would bias the test rows.
  const order = `${latest ? 'min("time") DESC NULLS LAST, ' : ''}${drawSql(seed)}`;
  const table = await tables.create(
    'TABLE',
    'divided',
    `WITH placed AS (
       SELECT "user", item,
         row_number() OVER (PARTITION BY "user" ORDER BY ${order}, item) AS place,
         count(*) OVER (PARTITION BY "user") AS items
       FROM ${source} GROUP BY "user", item
     ), held AS (
       SELECT "user", item FROM placed WHERE place <= least(${heldCount}, items - 1)
     )
     SELECT source.*, held.item IS NOT NULL AS split_key
     FROM ${source} AS source LEFT JOIN held USING ("user", item) ORDER BY position`,
  );
  return { table, isTest: 'split_key', remedy };
}
