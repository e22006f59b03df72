import { InputError, quoteValue } from '@halfstep/errors';
import type { ResultShape } from '../../write/result-table.ts';
import type { RowSyntax } from '../../write/row-writer.ts';
import { mysqlName } from './address.ts';
import { ERRNO, errnoOf } from './failures.ts';
import type { MysqlSession } from './session.ts';

const OUR_COMMENT = 'Published by halfstep';
/** The table's own comment, as against a column's. The first release wrote no mark. */
const OUR_DEFINITION = new RegExp(`^\\).* COMMENT='${OUR_COMMENT}(?:, set (\\w+))?'`, 'm');
/** InnoDB's 3,072 bytes for a key, at four bytes a character, less room for its numbers. */
const KEY_CHARACTERS = 760;
const ESCAPES: Record<string, string> = { '\0': '\\0', '\\': '\\\\', "'": "''" };

/** Quotes a string. The session's sql_mode must allow backslash escapes, as the sink's does. */
export function mysqlString(text: string): string {
  return `'${text.replace(/[\0\\']/g, (character) => ESCAPES[character])}'`;
}

/** Spells rows for INSERT … VALUES. Each starts with a comma, which the caller strips from the first. */
export function valuesSyntax({ columns }: ResultShape): RowSyntax {
  return {
    before: columns.map((_, index) => (index === 0 ? ',(' : ',')),
    after: ')',
    null: 'NULL',
    quote: "'",
    vectorQuote: "'",
    nonFinite: () => 'NULL',
    text: mysqlString,
  };
}

export async function createTable(
  session: MysqlSession,
  table: string,
  { columns, key }: ResultShape,
  mark: string,
): Promise<void> {
  // Every other collation takes `a` and `a ` for one id, and most take `A` and `á` for it too.
  const exact = await session.rows(
    "SHOW COLLATION WHERE Collation IN ('utf8mb4_nopad_bin', 'utf8mb4_0900_bin')",
  );
  const collation = exact.at(0)?.[0];
  const textKeys = columns.filter(({ name, type }) => type === 'text' && key.includes(name));
  const width = Math.floor(KEY_CHARACTERS / textKeys.length);
  const types = {
    int: 'INT',
    // The server prints only six digits of a FLOAT.
    float: 'DOUBLE',
    vector: 'JSON',
    long: 'BIGINT',
    double: 'DOUBLE',
    boolean: 'BOOLEAN',
    json: 'MEDIUMTEXT',
    text: 'MEDIUMTEXT',
    textKey: collation ? `VARCHAR(${width})` : `VARBINARY(${width * 4})`,
  };
  const parts = columns.map(
    (column) => `${mysqlName(column.name)} ${types[textKeys.includes(column) ? 'textKey' : column.type]}`,
  );
  if (key.length > 0) parts.push(`PRIMARY KEY (${key.map(mysqlName).join(', ')})`);
  await session.run(
    `CREATE TABLE ${table} (${parts.join(', ')}) ENGINE = InnoDB ROW_FORMAT = DYNAMIC
     CHARACTER SET utf8mb4 COLLATE ${collation ?? 'utf8mb4_bin'} COMMENT '${OUR_COMMENT}, set ${mark}'`,
  );
}

async function definitionOf(session: MysqlSession, table: string): Promise<string | undefined> {
  const shown = await session.rows(`SHOW CREATE TABLE ${table}`).catch((error: unknown) => {
    if (errnoOf(error) !== ERRNO.noSuchTable) throw error;
  });
  return shown ? (shown[0][1] ?? '') : undefined;
}

export async function markOfTable(session: MysqlSession, table: string): Promise<string | undefined> {
  return OUR_DEFINITION.exec((await definitionOf(session, table)) ?? '')?.[1];
}

/**
 * Whether the table exists. It fails for one that is evidently not a published set: a view, or a table that
 * was made by someone else and has other columns. Without `shape`, any table with a `score`, a
 * `prediction` or `features` could still be one.
 */
export async function checkReplaceableTable(
  session: MysqlSession,
  table: string,
  name: string,
  shape: ResultShape | undefined,
): Promise<boolean> {
  const definition = await definitionOf(session, table);
  if (definition === undefined) return false;
  const refuse = (reason: string): InputError =>
    new InputError(
      'NOT_OURS',
      `Will not replace ${name}: ${reason}. Choose another name, or drop it yourself.`,
    );
  if (!definition.startsWith('CREATE TABLE')) throw refuse('it is a view');
  if (OUR_DEFINITION.test(definition)) return true;
  const found = (await session.run(`SELECT * FROM ${table} LIMIT 0`)).map((field) =>
    field.name.toLowerCase(),
  );
  const fits = shape
    ? found.length === shape.columns.length &&
      shape.columns.every(({ name }) => found.includes(name.toLowerCase()))
    : ['score', 'prediction', 'features'].some((column) => found.includes(column));
  if (fits) return true;
  throw refuse(
    `halfstep did not make it, and its columns (${found.map(quoteValue).join(', ')}) are not the result's`,
  );
}
