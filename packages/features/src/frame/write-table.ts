import type { DuckDBValue } from '@duckdb/node-api';
import { sqlName, type Workspace } from '@halfstep/tables';
import { cellAt, type SparseVector } from './cells.ts';
import type { FrameColumn } from './columns.ts';
import type { Frame } from './frame.ts';

type DuckDB = typeof import('@duckdb/node-api');

const CHUNK_ROWS = 2048;
const SQL_TYPES = {
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
  time: 'TIMESTAMP',
  text: 'VARCHAR',
  list: 'VARCHAR[]',
  dense: 'FLOAT[]',
  sparse: 'STRUCT(size INTEGER, indices INTEGER[], "values" FLOAT[])',
};

/** Copies a frame into a new table of the workspace, in its row order. */
export async function writeTable(workspace: Workspace, table: string, frame: Frame): Promise<void> {
  const duckdb = await import('@duckdb/node-api');
  const columns = [...frame.columns.values()];
  const definitions = [...frame.columns].map(([name, { kind }]) => `${sqlName(name)} ${SQL_TYPES[kind]}`);
  await workspace.connect(async (connection) => {
    await connection.run(`CREATE TABLE ${sqlName(table)} (${definitions.join(', ')})`);
    const appender = await connection.createAppender(table);
    try {
      const types = columns.map((_, index) => appender.columnType(index));
      for (let first = 0; first < frame.rowCount; first += CHUNK_ROWS) {
        const length = Math.min(CHUNK_ROWS, frame.rowCount - first);
        const chunk = duckdb.DuckDBDataChunk.create(types, length);
        chunk.setColumns(
          columns.map((column) => Array.from({ length }, (_, at) => sqlValue(duckdb, column, first + at))),
        );
        appender.appendDataChunk(chunk);
      }
    } finally {
      appender.closeSync();
    }
  });
}

function sqlValue(duckdb: DuckDB, column: FrameColumn, row: number): DuckDBValue {
  const cell = cellAt(column, row);
  if (cell === null) return null;
  if (column.kind === 'time') return duckdb.timestampValue(BigInt(Math.round(column.values[row] * 1000)));
  if (column.kind === 'list' || column.kind === 'dense') return duckdb.listValue(cell as DuckDBValue[]);
  if (column.kind !== 'sparse') return cell as DuckDBValue;
  const { size, indices, values } = cell as SparseVector;
  return duckdb.structValue({ size, indices: duckdb.listValue(indices), values: duckdb.listValue(values) });
}
