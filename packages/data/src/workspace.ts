import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { DuckDBConnection, DuckDBInstance, DuckDBValue } from '@duckdb/node-api';

export interface WorkspaceOptions {
  readonly threads?: number;
  /** Interrupts running queries, which then reject with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** A private DuckDB database that spills to a scratch folder. Closing it removes both. */
export class Workspace {
  readonly scratchFolder: string;
  readonly signal: AbortSignal | undefined;
  readonly #instance: DuckDBInstance;
  #tableCount = 0;

  private constructor(instance: DuckDBInstance, scratchFolder: string, signal: AbortSignal | undefined) {
    this.#instance = instance;
    this.scratchFolder = scratchFolder;
    this.signal = signal;
  }

  static async open({ threads, signal }: WorkspaceOptions = {}): Promise<Workspace> {
    // Loading DuckDB takes longer than many commands do, so only those that need it pay.
    const { DuckDBInstance } = await import('@duckdb/node-api');
    const scratchFolder = await mkdtemp(join(tmpdir(), 'halfstep-'));
    const instance = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      temp_directory: join(scratchFolder, 'spill'),
      ...(threads === undefined ? {} : { threads: String(threads) }),
    });
    return new Workspace(instance, scratchFolder, signal);
  }

  /** A name that no other table of this workspace has. `purpose` is the program's word, never a user's. */
  tableName(purpose: string): string {
    return `${purpose}_${++this.#tableCount}`;
  }

  /** Lends a connection of its own, for streams and appenders. */
  async connect<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    this.signal?.throwIfAborted();
    const connection = await this.#instance.connect();
    const interrupt = (): void => connection.interrupt();
    this.signal?.addEventListener('abort', interrupt);
    try {
      const result = await work(connection);
      // An interrupted stream ends early with no error.
      this.signal?.throwIfAborted();
      return result;
    } catch (error) {
      this.signal?.throwIfAborted();
      throw error;
    } finally {
      this.signal?.removeEventListener('abort', interrupt);
      connection.closeSync();
    }
  }

  async run(sql: string, values?: DuckDBValue[]): Promise<void> {
    await this.connect((connection) => connection.run(sql, values));
  }

  /** For small results only: each row becomes an object. */
  async rows<Row>(sql: string, values?: DuckDBValue[]): Promise<Row[]> {
    const reader = await this.connect((connection) => connection.runAndReadAll(sql, values));
    return reader.getRowObjectsJS() as Row[];
  }

  async close(): Promise<void> {
    this.#instance.closeSync();
    await rm(this.scratchFolder, { recursive: true, force: true });
  }
}
