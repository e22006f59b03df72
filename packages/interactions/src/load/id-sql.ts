import { InputError, quoteValue } from '@halfstep/errors';
import { sqlName, type SourceColumn } from '@halfstep/tables';
import { hasPointZero } from '../ids/twin-ids.ts';

/** SQL for a column's ids as the text they would have in a CSV file; null where blank. */
export function idSql({ name, type }: SourceColumn): string {
  const column = sqlName(name);
  if (/^(STRUCT|MAP|UNION)\(|\]$/.test(type)) {
    throw new InputError(
      'BAD_COLUMN_TYPE',
      `The column ${quoteValue(name)} has the type ${type}, and ids must be text or numbers. Choose another column.`,
    );
  }
  if (type === 'FLOAT' || type === 'DOUBLE') {
    const isExactlyWhole = `${column} = trunc(${column}) AND abs(${column}) < ${2 ** 53}`;
    return `CASE WHEN isnan(${column}) THEN NULL WHEN ${isExactlyWhole} THEN ${column}::BIGINT::VARCHAR ELSE ${column}::VARCHAR END`;
  }
  if (/^DECIMAL\(\d+,[1-9]/.test(type)) return `rtrim(rtrim(${column}::VARCHAR, '0'), '.')`;
  if (type === 'BLOB') return `nullif(lower(hex(${column})), '')`;
  if (type !== 'VARCHAR') return `${column}::VARCHAR`;
  // An id that sorts at or after '!' cannot be blank, so the slower regular expression seldom runs.
  return `CASE WHEN ${column} >= '!' THEN ${column} WHEN regexp_matches(${column}, '\\S') THEN ${column} END`;
}

/** Ids are kept as written, but some spellings are more often an accident of export than an id. */
export function oddIdWarnings({ name, type }: SourceColumn, values: string[]): string[] {
  // A typed column's whole numbers lose their ".0", and its NaN is a blank.
  const written = type === 'VARCHAR' ? values : [];
  const missing = written.find((value) =>
    /^(NULL|null|\\N|NaN|nan|N\/A|NA|None|#N\/A|undefined)$/.test(value),
  );
  const rounded = values.find(
    (value) => /^\d(\.\d+)?e\+\d+$/i.test(value) || (type === 'FLOAT' && Number(value) > 2 ** 24),
  );
  const pointed = written.every(hasPointZero) ? written.at(0) : undefined;
  const holds = (value: string): string => `The column ${quoteValue(name)} holds ${quoteValue(value)}`;
  return [
    ...(missing
      ? [`${holds(missing)}, which was kept as an id. If it means "unknown", export such ids as blanks.`]
      : []),
    ...(pointed ? [`${holds(pointed)} and the like. Such ids are kept as written, with the ".0".`] : []),
    ...(rounded
      ? [`${holds(rounded)}, which looks rounded, so different ids may have become one. Export ids as text.`]
      : []),
  ];
}
