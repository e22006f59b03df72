import type { DuckDBConnection } from '@duckdb/node-api';
import { MB, memoryBudget, type Claim } from '@halfstep/resources';

/** A scan only pages its table in, where a join, grouping or sort needs several times the table's size. */
export type QueryKind = 'scan' | 'query';

/** DuckDB's allocator and its readers' buffers take up to a quarter more than its limit. */
const COUNTED_SHARE = 0.8;
/** With less than this, DuckDB fails on even small data. */
const LEAST_LIMIT = 48 * MB;
/** With less than this for each thread, DuckDB fails where it should spill. */
const BYTES_PER_THREAD = 96 * MB;
const WORK_PER_TABLE_BYTE: Record<QueryKind, number> = { scan: 1, query: 4 };

/** The most that DuckDB may hold under the cap in force. */
export function duckDbLimit(): number {
  return Math.max(COUNTED_SHARE * (memoryBudget.room - memoryBudget.workRoom), LEAST_LIMIT);
}

/** Fits one DuckDB instance into the process's memory, by setting its limit whenever it starts to work. */
export class MemoryShare {
  /** The size of the largest table that has been announced, from which a query's needs are judged. */
  largestTableBytes = 0;
  readonly #control: DuckDBConnection;
  readonly #mostThreads: number;
  #settings = '';
  #users = 0;
  #claim: Claim | undefined;
  #lastChange: Promise<unknown> = Promise.resolve();

  constructor(control: DuckDBConnection, mostThreads: number) {
    this.#control = control;
    this.#mostThreads = mostThreads;
  }

  /** Work that overlaps shares one limit and one claim, as it shares DuckDB's memory. */
  async during<T>(kind: QueryKind, work: () => Promise<T>): Promise<T> {
    try {
      await (this.#users++ === 0 ? this.#change(() => this.#grow(kind)) : this.#lastChange);
      return await work();
    } finally {
      if (--this.#users === 0) this.#claim?.release();
    }
  }

  /** Moves idle tables to disk, until the process has room for `bytes` more or no more can go. */
  shrink(bytes: number): Promise<void> {
    return this.#change(async () => {
      const { held, isLocked } = await this.#state();
      if (isLocked) return;
      let limit = held;
      while (this.#users === 0 && limit > 2 * MB && !memoryBudget.hasRoom(bytes)) {
        limit = Math.floor(limit / 2);
        this.#settings = '';
        // DuckDB refuses a limit below what it cannot move.
        if (!(await this.#control.run(`SET memory_limit = '${limit}B'`).catch(() => undefined))) break;
      }
      // Even dropping a table takes some memory.
      if (this.#settings === '')
        await this.#control.run(`SET memory_limit = '${Math.floor(duckDbLimit())}B'`);
    });
  }

  #change(step: () => Promise<void>): Promise<void> {
    const change = this.#lastChange.then(step);
    this.#lastChange = change.catch(() => undefined);
    return change;
  }

  /** Other data is evicted for at most half of the limit. Beyond that, DuckDB gets only what is free. */
  async #grow(kind: QueryKind): Promise<void> {
    const most = duckDbLimit();
    const { held, isLocked } = await this.#state();
    const wanted = LEAST_LIMIT + WORK_PER_TABLE_BYTE[kind] * this.largestTableBytes;
    const least = Math.max(Math.min(held + wanted, most / 2), LEAST_LIMIT, Math.min(held, most));
    // The reader of a scan fills memory at the same time, so a scan leaves it what it does not need.
    let limit = kind === 'scan' ? Math.min(held + Math.max(wanted, most / 8), most) : most;
    const unusedWorkRoom = kind === 'scan' ? 0 : memoryBudget.workRoom;
    while (limit > least && !memoryBudget.hasRoom((limit - held) / COUNTED_SHARE - unusedWorkRoom))
      limit *= 0.9;
    limit = Math.max(limit, least);
    this.#claim = await memoryBudget.claim(Math.max(Math.min(limit - held, wanted), 0));
    if (isLocked) return;

    const threads = Math.max(Math.min(this.#mostThreads, Math.floor(limit / BYTES_PER_THREAD)), 1);
    const kept = (usual: number): string => `'${Math.floor(Math.min(most / 16 / threads, usual))}B'`;
    const settings = `SET memory_limit = '${Math.floor(limit)}B'; SET threads = ${threads};
      SET allocator_flush_threshold = ${kept(128 * MB)};
      SET allocator_bulk_deallocation_flush_threshold = ${kept(512 * MB)}`;
    // Setting the limit also returns to the system what DuckDB's allocator has kept.
    if (settings !== this.#settings || !memoryBudget.hasRoom()) await this.#control.run(settings);
    this.#settings = settings;
  }

  /** A caller that runs untrusted SQL locks the settings, and so keeps the limit that it had then. */
  async #state(): Promise<{ held: number; isLocked: boolean }> {
    const state = await this.#control.runAndReadAll(
      "SELECT sum(memory_usage_bytes)::DOUBLE, current_setting('lock_configuration') FROM duckdb_memory()",
    );
    return { held: state.value(0, 0) as number, isLocked: state.value(1, 0) === true };
  }
}
