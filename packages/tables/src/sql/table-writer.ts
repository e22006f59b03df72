import { createRequire } from 'node:module';
import type * as DuckDB from '@duckdb/node-api';
import type Bindings from '@duckdb/node-bindings';
import type { PagedMatrix } from '@halfstep/resources';
import type { PackedText } from '@halfstep/storage';
import { sqlName } from '../sql-text.ts';
import { loadDuckDb } from '../workspace.ts';
import { cellAt } from '../write/result-rows.ts';
import { slices, type ResultColumn, type ResultTable } from '../write/result-table.ts';

const CHUNK_ROWS = 2048;
const SQL_TYPES: Record<ResultColumn['type'], string> = {
  text: 'VARCHAR',
  int: 'INTEGER',
  float: 'FLOAT',
  vector: 'VARCHAR',
  long: 'BIGINT',
  double: 'DOUBLE',
  boolean: 'BOOLEAN',
  json: 'VARCHAR',
};

export interface VectorRows {
  readonly ids: PackedText;
  readonly factors: PagedMatrix;
  readonly labels?: { get(row: number): string | null };
}

/** Makes one table of a SQL session. */
export class TableWriter {
  readonly signal: AbortSignal | undefined;
  readonly #connection: DuckDB.DuckDBConnection;
  readonly #name: string;

  constructor(connection: DuckDB.DuckDBConnection, name: string, signal?: AbortSignal) {
    this.#connection = connection;
    this.#name = name;
    this.signal = signal;
  }

  rows({ columns, batches }: ResultTable): Promise<void> {
    const definitions = columns.map(({ name, type }) => `${sqlName(name)} ${SQL_TYPES[type]}`);
    return this.#create(definitions.join(', '), async (append) => {
      for await (const { length, values } of slices(batches)) {
        const cells = values.map((column) =>
          Symbol.iterator in column ? [...column] : Array.from({ length }, (_, row) => cellAt(column, row)),
        );
        for (let from = 0; from < length; from += CHUNK_ROWS)
          await append(cells.map((column) => column.slice(from, from + CHUNK_ROWS)));
      }
    });
  }

  /** Writes a table of factors, with the columns `id`, `label` and `features`. */
  vectors({ ids, labels, factors }: VectorRows, width: number): Promise<void> {
    const duckdb = createRequire(import.meta.url)('@duckdb/node-bindings') as typeof Bindings;
    return this.#create(`id VARCHAR, label VARCHAR, features FLOAT[${width}]`, async (append) => {
      for (let from = 0; from < ids.size; from += CHUNK_ROWS) {
        const rows = Array.from({ length: Math.min(CHUNK_ROWS, ids.size - from) }, (_, at) => from + at);
        // A copy, since DuckDB takes no shared memory.
        const { buffer } = factors.slice(from, from + rows.length).slice();
        await append(
          [rows.map((row) => ids.text(row)), rows.map((row) => labels?.get(row) ?? null)],
          ({ chunk }) => {
            const features = duckdb.array_vector_get_child(duckdb.data_chunk_get_vector(chunk, 2));
            duckdb.copy_data_to_vector(features, 0, buffer, 0, buffer.byteLength);
          },
        );
      }
    });
  }

  async #create(
    definitions: string,
    fill: (
      append: (
        columns: DuckDB.DuckDBValue[][],
        finish?: (chunk: DuckDB.DuckDBDataChunk) => void,
      ) => Promise<void>,
    ) => Promise<void>,
  ): Promise<void> {
    const { DuckDBDataChunk } = loadDuckDb();
    await this.#connection.run(`CREATE TABLE ${sqlName(this.#name)} (${definitions})`);
    const appender = await this.#connection.createAppender(this.#name);
    const types = Array.from({ length: appender.columnCount }, (_, at) => appender.columnType(at));
    try {
      await fill(async (columns, finish) => {
        const chunk = DuckDBDataChunk.create(types, columns[0].length);
        columns.forEach((values, at) => chunk.setColumnValues(at, values));
        finish?.(chunk);
        appender.appendDataChunk(chunk);
        // Ctrl-C is heard only between turns of the event loop.
        await new Promise(setImmediate);
        this.signal?.throwIfAborted();
      }).finally(() => appender.closeSync());
    } catch (error) {
      // A half-written table is dropped, or the next query would take it for the whole.
      await this.#connection.run(`DROP TABLE ${sqlName(this.#name)}`);
      throw error;
    }
  }
}
