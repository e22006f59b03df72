import { allFinished } from '@halfstep/executor';
import type { BulkClient, RequestSink } from '@halfstep/redis';
import type { Chunk, ClusterKeys } from '../redis/keys.ts';

/**
 * Small enough to stay in a processor's cache, and for a part of a matrix to spread over several shards. It is just
 * under 256 KB, as Redis rounds a larger value up to 320 KB.
 */
export const CHUNK_BYTES = 258_048;
const CONCURRENT_CHUNKS = 16;

/** Runs a command, and decides what becomes of it when Redis is full or the job has ended. */
export type Guard = <T>(command: () => Promise<T>) => Promise<T>;

/** Where one job's chunks are, and how long each lasts unless the driver prolongs it. */
export interface ChunkHome {
  readonly client: BulkClient;
  readonly keys: ClusterKeys;
  readonly job: string;
  readonly ttlMs: number;
}

/** Reads and writes one job's chunks, and counts the bytes. */
export class ChunkStore {
  fetchedBytes = 0;
  storedBytes = 0;
  readonly #home: ChunkHome;
  readonly #guard: Guard;

  constructor(home: ChunkHome, guard: Guard = (command) => command()) {
    this.#home = home;
    this.#guard = guard;
  }

  async set(chunk: Chunk, pieces: readonly Uint8Array[]): Promise<void> {
    await this.#guard(() => this.#home.client.set(this.#keyOf(chunk), pieces, this.#home.ttlMs));
    for (const { length } of pieces) this.storedBytes += length;
  }

  /** Resolves to the chunk's length, which is 0 when it is missing. */
  get(chunk: Chunk, sink: RequestSink): Promise<number> {
    return this.#fetch(() => this.#home.client.get(this.#keyOf(chunk), sink));
  }

  /** As `BulkClient.getRanges`. */
  getRanges(chunk: Chunk, ranges: readonly number[], sink: RequestSink, isAhead: boolean): Promise<number> {
    return this.#fetch(() => this.#home.client.getRanges(this.#keyOf(chunk), ranges, sink, isAhead));
  }

  /** Unlike reads and writes, this bypasses the guard, so that it still works once the job has ended. */
  delete(chunks: readonly Chunk[]): Promise<void> {
    return this.#home.client.unlink(chunks.map((chunk) => this.#keyOf(chunk)));
  }

  prolong(chunks: readonly Chunk[]): Promise<void> {
    return this.#home.client.prolong(
      chunks.map((chunk) => this.#keyOf(chunk)),
      this.#home.ttlMs,
    );
  }

  #keyOf(chunk: Chunk): string {
    return this.#home.keys.chunk(this.#home.job, chunk);
  }

  async #fetch(command: () => Promise<number>): Promise<number> {
    const length = await this.#guard(command);
    this.fetchedBytes += length;
    return length;
  }
}

/** Transfers a few chunks at a time. After a failure it starts no more, and waits for those under way. */
export async function transferEach<T>(
  chunks: readonly T[],
  transfer: (chunk: T, index: number) => Promise<void>,
): Promise<void> {
  let next = 0;
  const lane = async (): Promise<void> => {
    try {
      while (next < chunks.length) await transfer(chunks[next], next++);
    } catch (error) {
      next = chunks.length;
      throw error;
    }
  };
  await allFinished(chunks.slice(0, CONCURRENT_CHUNKS).map(lane));
}
