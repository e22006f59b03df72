import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as DuckDB from '@duckdb/node-api';
import type { DuckDBConnection, DuckDBInstance, DuckDBValue } from '@duckdb/node-api';
import { HalfstepError, formatBytes, messageOf } from '@halfstep/errors';
import { machineCores, memoryBudget, requireDisk, ScratchFolder, scratchFull } from '@halfstep/resources';
import { preferAbort } from './aborts.ts';
import { duckDbLimit, MemoryShare, type QueryKind } from './memory-share.ts';
import { paced, watchQuery, type OnProgress } from './progress.ts';
import { sqlString } from './sql-text.ts';

/** These read no rows, so nothing is evicted for them. */
const CATALOG_ONLY = /^(DROP|CREATE VIEW) /;
/** The database that holds the tables for which memory has no room. */
const ON_DISK = 'on_disk';

/** Loading DuckDB takes longer than many commands do, so only those that need it pay. */
export function loadDuckDb(): typeof DuckDB {
  // `import()` would first scan each of its files for exports, which nearly doubles the wait.
  return createRequire(import.meta.url)('@duckdb/node-api') as typeof DuckDB;
}

export interface WorkspaceOptions {
  readonly threads?: number;
  /** Interrupts running queries, which then reject with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called about once a second during a long query, or a long pass over a file. */
  readonly onProgress?: OnProgress;
}

/** A private DuckDB database that spills to a scratch folder. Closing it, or exiting, removes both. */
export class Workspace {
  readonly scratchFolder: string;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: OnProgress | undefined;
  readonly #instance: DuckDBInstance;
  readonly #control: DuckDBConnection;
  readonly #folder: ScratchFolder;
  readonly #memory: MemoryShare;
  #tableCount = 0;
  #openLoops = 0;

  private constructor(
    instance: DuckDBInstance,
    control: DuckDBConnection,
    folder: ScratchFolder,
    { threads = machineCores(), signal, onProgress }: WorkspaceOptions,
  ) {
    this.#instance = instance;
    this.#control = control;
    this.#folder = folder;
    this.#memory = new MemoryShare(control, threads);
    this.scratchFolder = folder.path;
    this.signal = signal;
    this.onProgress = onProgress;
  }

  static async open(options: WorkspaceOptions = {}): Promise<Workspace> {
    const { DuckDBInstance } = loadDuckDb();
    const folder = new ScratchFolder('tables');
    const instance = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      enable_external_file_cache: 'false',
      temp_directory: join(folder.path, 'spill'),
      threads: '1',
    });
    // Times without a zone are UTC, and the calendar is not the locale's, wherever the job runs.
    const control = await instance.connect();
    await control.run("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'");
    return new Workspace(instance, control, folder, options);
  }

  /** Opens a workspace for as long as `work` takes. */
  static async use<T>(options: WorkspaceOptions, work: (workspace: Workspace) => Promise<T>): Promise<T> {
    const workspace = await Workspace.open(options);
    try {
      return await work(workspace);
    } finally {
      await workspace.close();
    }
  }

  /** A path in the scratch folder that nothing else has. */
  scratchFile(purpose: string): string {
    return join(this.scratchFolder, this.tableName(purpose));
  }

  /** Gives a unique table name. `purpose` goes into SQL unquoted, so it must never come from a user. */
  tableName(purpose: string): string {
    return `${purpose}_${++this.#tableCount}`;
  }

  /** What one query can count on. Work that DuckDB cannot spill well is cut into steps of this size. */
  get stepBytes(): number {
    return duckDbLimit() / 2;
  }

  /**
   * As `tableName`, for a table of about `bytes`. If memory has no room for it, the name is that of a table on
   * disk. DuckDB could spill it instead, but would write it again at each scan and still keep a byte a row.
   */
  async placeTable(purpose: string, bytes: number, subject: string): Promise<string> {
    this.#memory.largestTableBytes = Math.max(this.#memory.largestTableBytes, bytes);
    const [{ held, reusable }] = await this.rows<{ held: number; reusable: number }>(
      `SELECT sum(memory_usage_bytes + temporary_storage_bytes)::DOUBLE AS held,
         (SELECT sum(free_blocks * block_size)::DOUBLE FROM pragma_database_size()) AS reusable
       FROM duckdb_memory() WHERE tag = 'IN_MEMORY_TABLE'`,
    );
    if (held + bytes <= duckDbLimit() - this.stepBytes) return this.tableName(purpose);
    requireDisk(bytes - reusable, subject, { path: this.scratchFolder });
    // The file never outlives the process, so it needs no log or checkpoint. Compressing costs more than it saves.
    await this.run(`SET force_compression = 'uncompressed'; SET checkpoint_threshold = '1TB';
      ATTACH IF NOT EXISTS ${sqlString(join(this.scratchFolder, 'tables.db'))} AS ${ON_DISK} (RECOVERY_MODE no_wal_writes);
      PRAGMA disable_checkpoint_on_shutdown`);
    return `${ON_DISK}.${this.tableName(purpose)}`;
  }

  /** Call before other work takes about `bytes`. Idle tables go to disk only if it would not fit beside them. */
  async yieldMemory(bytes: number): Promise<void> {
    await this.#memory.shrink(bytes);
  }

  /** Runs `count` steps in turn, and reports their progress in place of their queries'. */
  async inSteps(count: number, step: (index: number) => Promise<void>): Promise<void> {
    if (count === 1) return step(0);
    const report = paced(this.#openLoops++ === 0 ? this.onProgress : undefined);
    try {
      for (let index = 0; index < count; index++) {
        await step(index);
        report(index + 1, count);
      }
    } finally {
      this.#openLoops--;
    }
  }

  /** Lends a connection of its own, for streams and appenders. */
  connect<T>(work: (connection: DuckDBConnection) => Promise<T>, kind: QueryKind = 'query'): Promise<T> {
    return this.#withConnection((connection) =>
      this.#memory.during(kind, async () => {
        // A scan's reader counts the rows itself.
        const onProgress = this.#openLoops === 0 && kind === 'query' ? this.onProgress : undefined;
        const stopWatching = onProgress && (await watchQuery(connection, onProgress));
        try {
          this.signal?.throwIfAborted();
          return await work(connection);
        } finally {
          stopWatching?.();
        }
      }),
    );
  }

  async run(sql: string, values?: DuckDBValue[]): Promise<void> {
    const work = (connection: DuckDBConnection): Promise<unknown> => connection.run(sql, values);
    await (CATALOG_ONLY.test(sql) ? this.#withConnection(work) : this.connect(work));
  }

  /** For small results only: each row becomes an object. */
  async rows<Row>(sql: string, values?: DuckDBValue[]): Promise<Row[]> {
    const reader = await this.connect((connection) => connection.runAndReadAll(sql, values));
    return reader.getRowObjectsJS() as Row[];
  }

  async close(): Promise<void> {
    this.#control.closeSync();
    this.#instance.closeSync();
    this.#folder.remove();
  }

  async #withConnection<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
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
      preferAbort(this.signal, error);
      throw this.#explain(error);
    } finally {
      this.signal?.removeEventListener('abort', interrupt);
      connection.closeSync();
    }
  }

  #explain(error: unknown): unknown {
    if (error instanceof HalfstepError) return error;
    const message = messageOf(error);
    const isFull = /Error.*(No space left|quota exceeded|File too large)/.test(message);
    if (
      (isFull && message.includes(this.scratchFolder)) ||
      /Out of Memory Error.*max_temp_directory_size/s.test(message)
    ) {
      return scratchFull(this.scratchFolder, error);
    }
    if (isFull)
      return new HalfstepError(
        'DISK_FULL',
        `The disk is full (${message.split('\n')[0]}). Free some space or choose another place.`,
        { cause: error },
      );
    if (!message.includes('Out of Memory Error')) return error;
    return new HalfstepError(
      'OUT_OF_MEMORY',
      `Preparing the data needs more memory than the cap of ${formatBytes(memoryBudget.cap)} leaves for it, even with spilling to disk. Raise --memory, or use fewer rows.`,
      { cause: error },
    );
  }
}
