import { rmSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { join } from 'node:path';
import type * as DuckDB from '@duckdb/node-api';
import type { DuckDBConnection, DuckDBInstance, DuckDBValue } from '@duckdb/node-api';
import { HalfstepError, explainFileError, formatBytes, messageOf } from '@halfstep/errors';

/** DuckDB's own default is 80% of memory, which would leave none for the fit. */
const MEMORY_SHARE = 0.4;
/** With less than this for each thread, DuckDB fails where it should spill. */
const MEMORY_PER_THREAD = 128 * 2 ** 20;

const openFolders = new Set<string>();

function removeOpenFolders(): void {
  for (const folder of openFolders) rmSync(folder, { recursive: true, force: true });
}

/** Loading DuckDB takes longer than many commands do, so only those that need it pay. */
export function loadDuckDb(): typeof DuckDB {
  // `import()` would first scan each of its files for exports, which nearly doubles the wait.
  return createRequire(import.meta.url)('@duckdb/node-api') as typeof DuckDB;
}

export interface WorkspaceOptions {
  readonly threads?: number;
  /** Interrupts running queries, which then reject with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** A private DuckDB database that spills to a scratch folder. Closing it, or exiting, removes both. */
export class Workspace {
  readonly scratchFolder: string;
  readonly signal: AbortSignal | undefined;
  readonly #instance: DuckDBInstance;
  readonly #memoryLimit: number;
  #tableCount = 0;

  private constructor(
    instance: DuckDBInstance,
    scratchFolder: string,
    memoryLimit: number,
    signal: AbortSignal | undefined,
  ) {
    this.#instance = instance;
    this.#memoryLimit = memoryLimit;
    this.scratchFolder = scratchFolder;
    this.signal = signal;
  }

  static async open({ threads = availableParallelism(), signal }: WorkspaceOptions = {}): Promise<Workspace> {
    const { DuckDBInstance } = loadDuckDb();
    const memoryLimit = MEMORY_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity);
    const scratchFolder = await mkdtemp(join(tmpdir(), 'halfstep-')).catch((error: unknown) => {
      throw explainFileError(error, `make a scratch folder in ${tmpdir()} (set by TMPDIR)`);
    });
    if (openFolders.size === 0) process.on('exit', removeOpenFolders);
    openFolders.add(scratchFolder);
    const instance = await DuckDBInstance.create(':memory:', {
      autoinstall_known_extensions: 'false',
      temp_directory: join(scratchFolder, 'spill'),
      memory_limit: `${Math.floor(memoryLimit)}B`,
      threads: String(Math.max(Math.min(threads, Math.floor(memoryLimit / MEMORY_PER_THREAD)), 1)),
    });
    // Times without a zone are UTC, and the calendar is not the locale's, wherever the job runs.
    const connection = await instance.connect();
    await connection.run("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'");
    connection.closeSync();
    return new Workspace(instance, scratchFolder, memoryLimit, signal);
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
      throw this.#explain(error);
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
    openFolders.delete(this.scratchFolder);
    if (openFolders.size === 0) process.off('exit', removeOpenFolders);
  }

  #explain(error: unknown): unknown {
    if (error instanceof HalfstepError) return error;
    const message = messageOf(error);
    const isFull = /IO Error.*(No space left|quota exceeded|File too large)/.test(message);
    if (
      (isFull && message.includes(this.scratchFolder)) ||
      /Out of Memory Error.*max_temp_directory_size/s.test(message)
    ) {
      return new HalfstepError(
        'DISK_FULL',
        `The scratch folder ${this.scratchFolder} has no room for the data. Free some space, or point TMPDIR at a larger disk.`,
        { cause: error },
      );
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
      `Preparing the data needs more than the ${formatBytes(this.#memoryLimit)} of memory set aside for it, even with spilling to disk. Use a machine with more memory, or fewer rows.`,
      { cause: error },
    );
  }
}
