import { InputError, counted } from '@halfstep/errors';
import { type DerivedTables, countRows } from '../derive/derived-tables.ts';
import { tableBytes } from '../derive/table-size.ts';
import type { Interactions } from '../interactions.ts';

export interface Parts {
  readonly train: Interactions;
  readonly test: Interactions;
}

/** How to tell test rows from training rows. */
export interface Division {
  /** A copy of the rows in their order, with one more column, `split_key`. */
  readonly table: string;
  /** SQL that is true or false, never null. */
  readonly isTest: string;
  /** What to tell the user should either part be empty. */
  readonly remedy: string;
}

/** Copies the rows in their order, with the SQL value `key` as `split_key`. */
export async function copyWithKey(source: Interactions, key: string, tables: DerivedTables): Promise<string> {
  return tables.createLarge(
    'divided',
    `SELECT *, ${key} AS split_key FROM ${source.table}`,
    (await tableBytes(source)) + 8 * source.rowCount,
    `Splitting ${counted(source.rowCount, 'row')}`,
  );
}

/** Both parts are views of one table, so k folds take no more memory than one split. */
export async function makeParts(
  source: Interactions,
  { table, isTest, remedy }: Division,
  tables: DerivedTables,
): Promise<Parts> {
  const part = async (purpose: string, condition: string): Promise<Interactions> => {
    const view = await tables.create(
      'VIEW',
      purpose,
      `SELECT * EXCLUDE (split_key) FROM ${table} WHERE ${condition}`,
    );
    const rowCount = await countRows({ workspace: source.workspace, table: view });
    if (rowCount > 0) return { ...source, table: view, rowCount };
    throw new InputError(
      'EMPTY_SPLIT',
      `The split leaves ${source.rowCount === 1 ? 'no row' : `none of the ${counted(source.rowCount, 'row')}`} for ${purpose}. ${remedy}`,
    );
  };
  return { train: await part('training', `NOT (${isTest})`), test: await part('testing', isTest) };
}

export function checkHasRows({ rowCount }: Interactions): void {
  if (rowCount === 0) throw new InputError('EMPTY_SPLIT', 'There are no rows to split. Check the source.');
}
