import { isUtf8 } from 'node:buffer';
import { appendFileSync, closeSync, openSync } from 'node:fs';
import { sqlName, sqlString } from '../../sql-text.ts';
import { ByteWriter } from '../../write/byte-writer.ts';
import type { MysqlColumn } from './columns.ts';
import type { MysqlSession, RawRow } from './session.ts';

/** The rows of one range, whole, in a scratch CSV file. */
export interface Spool {
  readonly path: string;
  readonly longestLine: number;
  readonly tableBytes: number;
}

const FLUSH_BYTES = 1 << 18;
/** About what DuckDB keeps for a value, beyond the length of its text. */
const BYTES_PER_VALUE = 4;
const [QUOTE, COMMA, NEWLINE, NULL] = ['"', ',', '\n', '\\N'].map((text) => Buffer.from(text));
const HEX_FORM = /^0x([0-9A-F]{2})+$/;

function writeText(writer: ByteWriter, value: Buffer, holds: MysqlColumn['holds']): void {
  let allBits = 0;
  let hasQuote = false;
  for (let index = 0; index < value.length; index++) {
    allBits |= value[index];
    hasQuote ||= value[index] === QUOTE[0];
  }
  // Bytes that already read like `0xAB` are hex-encoded too, so that no two values get the same text.
  const needsHex =
    holds === 'binary' ||
    (allBits > 127 && !isUtf8(value)) ||
    (holds === 'bytes' && HEX_FORM.test(value.toString('latin1')));
  writer.copy(QUOTE);
  if (needsHex) writer.text(`0x${value.toString('hex').toUpperCase()}`);
  else if (hasQuote) writer.text(value.toString().replaceAll('"', '""'));
  else writer.copy(value);
  writer.copy(QUOTE);
}

function writeRow(writer: ByteWriter, row: RawRow, columns: readonly MysqlColumn[]): void {
  for (let index = 0; index < row.length; index++) {
    const value = row[index];
    if (value === null || columns[index].holds === 'plain') writer.copy(value ?? NULL);
    else writeText(writer, value, columns[index].holds);
    writer.copy(index + 1 < row.length ? COMMA : NEWLINE);
  }
}

/** Replaces the file at `path`, so a second attempt keeps nothing of the first. */
export async function spoolRows(
  session: MysqlSession,
  sql: string,
  columns: readonly MysqlColumn[],
  path: string,
): Promise<Spool> {
  const file = openSync(path, 'w');
  const writer = new ByteWriter();
  let [longestLine, tableBytes] = [0, 0];
  try {
    await session.run(sql, (row) => {
      const start = writer.length;
      writeRow(writer, row, columns);
      longestLine = Math.max(longestLine, writer.length - start);
      tableBytes += writer.length - start + BYTES_PER_VALUE * row.length;
      // Blocking is the back-pressure: no more is taken from the server until this is written.
      if (writer.length >= FLUSH_BYTES) appendFileSync(file, writer.take());
    });
    appendFileSync(file, writer.take());
    return { path, longestLine, tableBytes };
  } finally {
    closeSync(file);
  }
}

/** DuckDB's SQL for the rows of these files, in order and with their types. */
export function selectSpooled(spools: readonly Spool[], columns: readonly MysqlColumn[]): string {
  const isTime = (type: string): boolean => type === 'DATE' || type === 'TIMESTAMP';
  const types = columns.map(({ type }, index) => `c${index}: '${isTime(type) ? 'VARCHAR' : type}'`);
  // MySQL allows dates that no calendar has, such as 0000-00-00. They stand for an unknown time.
  const selected = columns.map(
    ({ name, type }, index) =>
      `${isTime(type) ? `try_cast(c${index} AS ${type})` : `c${index}`} AS ${sqlName(name)}`,
  );
  const lineLimit = spools.reduce((limit, { longestLine }) => Math.max(limit, longestLine + 2), 2_000_000);
  return `SELECT ${selected.join(', ')} FROM read_csv([${spools.map(({ path }) => sqlString(path)).join(', ')}],
    columns = {${types.join(', ')}}, auto_detect = false, header = false, delim = ',', quote = '"', escape = '"',
    new_line = '\\n', nullstr = '\\N', allow_quoted_nulls = false, hive_partitioning = false,
    max_line_size = ${lineLimit}, buffer_size = ${2 * lineLimit})`;
}
