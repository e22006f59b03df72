import { InputError } from '@halfstep/errors';
import { mysqlName } from './address.ts';
import { mysqlString } from './published-table.ts';
import type { MysqlSession } from './session.ts';
import type { Target } from './target.ts';

/** A foreign key follows its table through a rename, so it would hold on to the old rows for good. */
export async function refuseForeignKeys(session: MysqlSession, target: Target): Promise<void> {
  const found = await session.rows(
    `SELECT CONSTRAINT_NAME, TABLE_SCHEMA, TABLE_NAME, REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME,
       @@lower_case_table_names
     FROM information_schema.KEY_COLUMN_USAGE
     WHERE ORDINAL_POSITION = 1 AND LOWER(REFERENCED_TABLE_NAME) = LOWER(${mysqlString(target.table)})`,
  );
  const keys = found.flatMap(
    ([key = '', database = '', table = '', toDatabase = '', toTable = '', folds]) => {
      const fold = (name: string): string => (folds === '0' ? name : name.toLowerCase());
      const from = `${mysqlName(database)}.${mysqlName(table)}`;
      const to = `${mysqlName(toDatabase)}.${mysqlName(toTable)}`;
      // A key from the table to itself goes with it.
      return fold(to) === fold(target.quoted) && fold(from) !== fold(to)
        ? [{ key: mysqlName(key), from }]
        : [];
    },
  );
  if (keys.length === 0) return;
  const names = keys.map(({ key, from }) => `${key} of ${from}`).join(' and ');
  const drops = keys.map(({ key, from }) => `ALTER TABLE ${from} DROP FOREIGN KEY ${key};`).join(' ');
  const [subject, object] =
    keys.length === 1 ? [`key ${names} points`, 'it'] : [`keys ${names} point`, 'them'];
  throw new InputError(
    'TABLE_REFERENCED',
    `Will not replace ${target.address.name}: the foreign ${subject} at it, and would stay with the old rows. ` +
      `Publish to another table, or drop ${object}: ${drops}`,
  );
}
