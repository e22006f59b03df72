import type { FieldPacket } from 'mysql2';
import { distinctNames } from '../../read/column-names.ts';
import type { SourceColumn } from '../../source-table.ts';
import { mysqlName } from './address.ts';

export interface MysqlColumn extends SourceColumn {
  /** The column in MySQL's SQL. */
  readonly quoted: string;
  /** What to select to get all of its value as text. */
  readonly selected: string;
  /** `plain` needs no quoting. `bytes` is kept as text if it is valid UTF-8; `binary` always becomes hex. */
  readonly holds: 'plain' | 'text' | 'bytes' | 'binary';
}

// The protocol's numbers for column types, flags and character sets.
const INTEGERS = [1, 2, 3, 8, 9, 13];
const DECIMALS = [0, 246];
const TIMESTAMPS = [7, 12];
const [FLOAT, DOUBLE, DATE, BIT, JSON_TEXT, FIXED_LENGTH] = [4, 5, 10, 16, 245, 254];
const UNSIGNED_FLAG = 32;
const BINARY_CHARSET = 63;
const MAX_DECIMAL_DIGITS = 38;

function describe(field: FieldPacket, name: string): MysqlColumn {
  const { columnType = -1, columnLength = 0 } = field;
  const quoted = mysqlName(field.name);
  const plain = (type: string, selected = quoted): MysqlColumn => ({
    name,
    type,
    quoted,
    selected,
    holds: 'plain',
  });
  if (INTEGERS.includes(columnType)) return plain(Number(field.flags) & UNSIGNED_FLAG ? 'UBIGINT' : 'BIGINT');
  if (DECIMALS.includes(columnType)) {
    const fits = columnLength <= MAX_DECIMAL_DIGITS;
    return plain(fits ? `DECIMAL(${MAX_DECIMAL_DIGITS},${field.decimals})` : 'VARCHAR');
  }
  if (TIMESTAMPS.includes(columnType)) return plain('TIMESTAMP');
  if (columnType === DATE) return plain('DATE');
  // The server prints only six digits of a FLOAT, but all of a DOUBLE.
  if (columnType === FLOAT) return plain('FLOAT', `${quoted} + 0e0`);
  if (columnType === DOUBLE) return plain('DOUBLE');
  if (columnType === BIT) return plain('UBIGINT', `CAST(${quoted} AS UNSIGNED)`);
  if (field.characterSet !== BINARY_CHARSET || columnType === JSON_TEXT)
    return { ...plain('VARCHAR'), holds: 'text' };
  return { ...plain('VARCHAR'), holds: columnType === FIXED_LENGTH ? 'binary' : 'bytes' };
}

export function describeColumns(fields: readonly FieldPacket[]): MysqlColumn[] {
  const names = distinctNames(fields.map(({ name }) => name));
  return fields.map((field, index) => describe(field, names[index]));
}
