import { checkArgument, describeValue, InputError, mustBe, quoteValue } from '@halfstep/errors';
import {
  checkTimeFormat,
  detectDecimal,
  detectTimeFormat,
  findColumn,
  idSql,
  NO_VALUE,
  numberSql,
  timeSql,
  UNREADABLE_TIME,
} from '@halfstep/interactions';
import {
  sqlName,
  sqlString,
  type ReadOptions,
  type SourceColumn,
  type SourceTable,
  type Workspace,
} from '@halfstep/tables';
import { booleanSql } from './booleans.ts';
import { toColumn } from './cells.ts';
import { COLUMN_KINDS, type ColumnKind, type FrameColumn } from './columns.ts';

export type ColumnKinds = Readonly<Record<string, ColumnKind>>;

export interface ConvertOptions {
  readonly kinds?: ColumnKinds;
  /** Splits text into a list, unless it is written as `[…]`. By default a comma. */
  readonly listSeparator?: string;
  /** As for interactions: `seconds`, `day-first`, a pattern such as `%d/%m/%Y`, and so on. */
  readonly timeFormat?: string;
  readonly decimal?: '.' | ',';
}

export interface FrameReadOptions extends ReadOptions, ConvertOptions {
  readonly signal?: AbortSignal;
}

const SPARSE_TYPE = /^STRUCT\("?size"? \w+, indices \w+\[\], "?values"? \w+\[\]\)$/;
const SAMPLE_ROWS = 1000;

const kindsRule = mustBe(
  "an object such as { stars: 'number' }",
  (given) => typeof given === 'object' && given !== null && !Array.isArray(given),
);

export function checkKinds(kinds: ColumnKinds): void {
  checkArgument('kinds', kinds, kindsRule);
  for (const [name, kind] of Object.entries(kinds)) {
    if (COLUMN_KINDS.includes(kind)) continue;
    throw new InputError(
      'BAD_OPTION',
      `The kind of ${quoteValue(name)} is ${typeof kind === 'string' ? quoteValue(kind) : describeValue(kind)}, but must be one of ${COLUMN_KINDS.join(', ')}.`,
    );
  }
}

/** Reads every column in row order. A value that does not fit its kind is an error that names its row. */
export async function readTable(
  workspace: Workspace,
  table: SourceTable,
  options: ConvertOptions = {},
): Promise<[string, FrameColumn][]> {
  const { kinds: given = {}, timeFormat } = options;
  checkKinds(given);
  if (timeFormat !== undefined) await checkTimeFormat(workspace, timeFormat);
  const declared = new Map(
    Object.entries(given).map(([name, kind]) => [findColumn(table, name, 'kinds').name, kind]),
  );
  const kinds: ColumnKind[] = [];
  const selected: string[] = [];
  for (const column of table.columns) {
    const natural = await naturalKind(workspace, table, column);
    const kind = declared.get(column.name) ?? natural;
    const sql = await valueSql(workspace, table, column, kind, options);
    if (kind !== natural && kind !== 'text') await checkConversion(workspace, table, column, kind, sql);
    kinds.push(kind);
    selected.push(sql);
  }

  const { JSDuckDBValueConverter } = await import('@duckdb/node-api');
  const cells = kinds.map((): unknown[] => []);
  await workspace.connect(async (connection) => {
    const aliased = selected.map((sql, index) => `${sql} AS "halfstep column ${index}"`);
    const result = await connection.run(`SELECT ${aliased.join(', ')} FROM ${table.relation}`);
    for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk())
      for (const [index, column] of cells.entries())
        column.push(...chunk.convertColumnValues(index, JSDuckDBValueConverter));
  });
  return table.columns.map(({ name }, index) => {
    const kind = kinds[index];
    return [
      name,
      kind === 'time'
        ? ({ ...toColumn(name, cells[index], 'number'), kind } as FrameColumn)
        : toColumn(name, cells[index], kind),
    ];
  });
}

async function naturalKind(
  workspace: Workspace,
  table: SourceTable,
  { name, type }: SourceColumn,
): Promise<ColumnKind> {
  if (/^(FLOAT|DOUBLE|DECIMAL\(\d+,[1-9]\d*\))\[\d*\]$/.test(type)) return 'dense';
  if (type.endsWith(']')) return 'list';
  if (SPARSE_TYPE.test(type)) return 'sparse';
  if (type === 'BOOLEAN') return 'boolean';
  if (/^(TIMESTAMP|DATE)/.test(type)) return 'time';
  if (/^(U?(BIG|HUGE)INT|DECIMAL\(\d+,0\))$/.test(type)) {
    // Integers too large for a number become text, so that no id is rounded.
    const large = await workspace.rows(
      `SELECT 1 FROM ${table.relation} WHERE abs(${sqlName(name)}::DOUBLE) > ${Number.MAX_SAFE_INTEGER} LIMIT 1`,
    );
    return large.length > 0 ? 'text' : 'number';
  }
  return /^(U?(TINYINT|SMALLINT|INTEGER)|FLOAT|DOUBLE|DECIMAL\(.*)$/.test(type) ? 'number' : 'text';
}

/** SQL that converts a column to `kind`, and gives null for a value that cannot be converted. */
async function valueSql(
  workspace: Workspace,
  table: SourceTable,
  column: SourceColumn,
  kind: ColumnKind,
  { listSeparator = ',', timeFormat, decimal }: ConvertOptions,
): Promise<string> {
  const name = sqlName(column.name);
  const text = `trim(${name}::VARCHAR)`;
  const isText = column.type === 'VARCHAR' || column.type === 'JSON';
  const sample = async (): Promise<string[]> => {
    const sql = `SELECT ${text} AS "halfstep value" FROM ${table.relation} WHERE NOT regexp_full_match(${text}, ${NO_VALUE}) LIMIT ${SAMPLE_ROWS}`;
    return (await workspace.rows<Record<string, string>>(sql)).map((row) => row['halfstep value']);
  };
  switch (kind) {
    case 'number':
      if (!isText) return `try_cast(${name} AS DOUBLE)`;
      return numberSql(
        column,
        decimal ?? (await detectDecimal(workspace, table, column, await sample())),
        'DOUBLE',
      );
    case 'boolean':
      return booleanSql(text);
    case 'time': {
      const isTyped = /^(TIMESTAMP|DATE)/.test(column.type);
      const format = isTyped
        ? undefined
        : (timeFormat ?? (await detectTimeFormat(workspace, table, column, await sample())));
      return `nullif(${timeSql(column, format)}, ${UNREADABLE_TIME}) / 1000`;
    }
    case 'text':
      return isText || /^(STRUCT|MAP|UNION)\(|\]$/.test(column.type) ? `${name}::VARCHAR` : idSql(column);
    case 'list':
      if (column.type.endsWith(']')) return `${name}::VARCHAR[]`;
      return `coalesce(
        CASE WHEN ${text} LIKE '[%]' THEN coalesce(try_cast(try_cast(${text} AS JSON) AS VARCHAR[]), try_cast(${text} AS VARCHAR[])) END,
        [trim(part) FOR part IN string_split(${text}, ${sqlString(listSeparator)}) IF trim(part) <> ''])`;
    case 'dense':
      return `try_cast(${name} AS FLOAT[])`;
    case 'sparse':
      return `try_cast(${name} AS STRUCT(size INTEGER, indices INTEGER[], "values" FLOAT[]))`;
  }
}

async function checkConversion(
  workspace: Workspace,
  table: SourceTable,
  { name }: SourceColumn,
  kind: ColumnKind,
  sql: string,
): Promise<void> {
  const [bad] = await workspace.rows<{ place: bigint; written: string }>(
    `SELECT place, written FROM (SELECT row_number() OVER (), ${sqlName(name)}::VARCHAR, ${sql} FROM ${table.relation})
       AS cells(place, written, converted)
     WHERE converted IS NULL AND NOT regexp_full_match(written, ${NO_VALUE}) ORDER BY place LIMIT 1`,
  );
  if (!bad) return;
  throw new InputError(
    'BAD_VALUE',
    `${await table.placeOf(Number(bad.place) - 1)}: ${quoteValue(bad.written)} in the column ${quoteValue(name)} cannot be read as ${kind}. Mend it, or read the column as text.`,
  );
}
