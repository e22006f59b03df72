import type { DuckDBConnection, DuckDBMaterializedResult } from '@duckdb/node-api';
import { counted, HalfstepError } from '@halfstep/errors';
import { sqlName } from '../sql-text.ts';
import type { ResultBatch, ResultColumn, ResultTable, ResultValues } from '../write/result-table.ts';

export interface QueryResult extends ResultTable {
  readonly rowCount: number;
}

interface Conversion {
  readonly type: ResultColumn['type'];
  readonly value: string;
  /** An aggregate that is false if `value` would change some row, which makes the column text. */
  readonly isExact?: string;
}

/** Matches the numbers that `JSON.parse` would refuse or round: NaN, Infinity and long integers. */
const UNSAFE_JSON = String.raw`[\[,:]-?(NaN|Infinity|\d{16,}[,\]}])`;

function conversionOf(column: string, type: string): Conversion {
  const decimalPlaces = /^DECIMAL\(\d+,(\d+)\)$/.exec(type)?.[1];
  if (/^U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?$/.test(type) || decimalPlaces === '0') {
    const value = `try_cast(${column} AS BIGINT)`;
    return { type: 'long', value, isExact: `count(${value}) = count(${column})` };
  }
  if (decimalPlaces !== undefined) {
    const isExact = `max(abs(${column}::DOUBLE)) < 1e${15 - Number(decimalPlaces)}`;
    return { type: 'double', value: `${column}::VARCHAR::DOUBLE`, isExact };
  }
  // The cast goes through text, so that a float32 of 0.1 does not become 0.10000000149.
  if (type === 'FLOAT') return { type: 'double', value: `${column}::VARCHAR::DOUBLE` };
  if (type === 'DOUBLE') return { type: 'double', value: column };
  if (type === 'BOOLEAN') return { type: 'boolean', value: column };
  if (!/^(STRUCT|MAP)\(|\]$/.test(type)) return { type: 'text', value: `${column}::VARCHAR` };
  const value = `to_json(${column}${/^FLOAT\[\d*\]$/.test(type) ? '::VARCHAR[]::DOUBLE[]' : ''})::VARCHAR`;
  return { type: 'json', value, isExact: `NOT bool_or(regexp_matches(${value}, '${UNSAFE_JSON}'))` };
}

/** Streams a table. Nothing else may run on the connection until the batches have been read. */
export async function resultOfTable(
  connection: DuckDBConnection,
  table: string,
  signal?: AbortSignal,
): Promise<QueryResult> {
  const shape = await connection.run(`FROM ${table} LIMIT 0`);
  const names = shape.columnNames();
  const wanted = names.map((name, at) => conversionOf(sqlName(name), String(shape.columnType(at))));
  const checks = wanted.map(({ isExact = 'true' }) => isExact);
  const [[count, ...exact]] = (
    await connection.runAndReadAll(`SELECT count(*), ${checks.join(', ')} FROM ${table}`)
  ).getRows();
  const conversions = wanted.map((conversion, at): Conversion =>
    exact[at] === false ? { type: 'text', value: `${sqlName(names[at])}::VARCHAR` } : conversion,
  );
  const rowCount = Number(count);
  async function* batches(): AsyncIterable<ResultBatch> {
    const stream = await connection.stream(
      `SELECT ${conversions.map(({ value }) => value).join(', ')} FROM ${table}`,
    );
    for (let left = rowCount; left > 0;) {
      const chunk = await stream.fetchChunk();
      signal?.throwIfAborted();
      if (!chunk?.rowCount)
        throw new HalfstepError('QUERY_FAILED', `The result broke off with ${counted(left, 'row')} to go.`);
      left -= chunk.rowCount;
      yield { length: chunk.rowCount, values: chunk.getColumns() as ResultValues[] };
    }
  }
  const columns = names.map((name, at) => ({ name, type: conversions[at].type }));
  return { columns, key: [], rowCount, batches: batches() };
}

/** The short answer of a PRAGMA or the like, as text; a plan has a row for each of its lines. */
export async function resultAsText(result: DuckDBMaterializedResult): Promise<QueryResult> {
  let names = result.deduplicatedColumnNames();
  let rows = (await result.getRows()).map((row) =>
    row.map((value) => (value === null ? null : String(value))),
  );
  if (names[1] === 'explain_value')
    [names, rows] = [
      ['plan'],
      rows.flatMap(([, plan]) =>
        String(plan)
          .trimEnd()
          .split('\n')
          .map((line) => [line]),
      ),
    ];
  async function* batches(): AsyncIterable<ResultBatch> {
    yield { length: rows.length, values: names.map((_, at) => rows.map((row) => row[at])) };
  }
  const columns = names.map((name) => ({ name, type: 'text' as const }));
  return { columns, key: [], rowCount: rows.length, batches: batches() };
}
