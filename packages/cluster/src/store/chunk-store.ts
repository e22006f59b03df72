import { allFinished } from '@halfstep/executor';
import type { Redis } from 'ioredis';
import { unlinkAll } from '../redis/keys.ts';
import { SetPieces } from './set-pieces.ts';

/** Transfers are fastest near 1 MB. This is just under, as Redis rounds a larger value up to 1.25 MB. */
export const CHUNK_BYTES = 1_024_000;
const CONCURRENT_CHUNKS = 3;

/** Runs a command, and decides what becomes of it when Redis is full or the job has ended. */
export type Guard = <T>(command: () => Promise<T>) => Promise<T>;

/** One job's chunks in Redis. Each expires unless the driver prolongs it. */
export class ChunkStore {
  fetchedBytes = 0;
  storedBytes = 0;
  readonly #redis: Redis;
  readonly #jobKey: string;
  readonly #ttlMs: number;
  readonly #guard: Guard;

  constructor(redis: Redis, jobKey: string, ttlMs: number, guard: Guard = (command) => command()) {
    this.#redis = redis;
    this.#jobKey = jobKey;
    this.#ttlMs = ttlMs;
    this.#guard = guard;
  }

  keyOf(chunk: string): string {
    return `${this.#jobKey}:data:${chunk}`;
  }

  async set(chunk: string, pieces: readonly Uint8Array[]): Promise<void> {
    await this.#guard(async () => {
      const command = new SetPieces(this.keyOf(chunk), pieces, this.#ttlMs);
      await this.#redis.sendCommand(command);
      this.storedBytes += command.length;
    });
  }

  /** Empty when the chunk is missing. */
  get(chunk: string): Promise<Buffer> {
    return this.#fetch(() => this.#redis.getBuffer(this.keyOf(chunk)));
  }

  /** `length` bytes, from `distance` before the chunk's end. */
  getFromEnd(chunk: string, distance: number, length: number): Promise<Buffer> {
    return this.#fetch(() => this.#redis.getrangeBuffer(this.keyOf(chunk), -distance, length - distance - 1));
  }

  /** Unlike reads and writes, this bypasses the guard, so that it still works once the job has ended. */
  delete(chunks: readonly string[]): Promise<void> {
    const keys = chunks.map((chunk) => this.keyOf(chunk));
    return unlinkAll(this.#redis, keys);
  }

  async #fetch(command: () => Promise<Buffer | null>): Promise<Buffer> {
    const bytes = (await this.#guard(command)) ?? Buffer.alloc(0);
    this.fetchedBytes += bytes.length;
    return bytes;
  }
}

/** Transfers a few chunks at a time. After a failure it starts no more, and waits for those under way. */
export async function transferEach<T>(
  chunks: Iterable<T>,
  transfer: (chunk: T) => Promise<void>,
): Promise<void> {
  const remaining = chunks[Symbol.iterator]();
  let failed = false;
  const lane = async (): Promise<void> => {
    try {
      for (let next = remaining.next(); !next.done && !failed; next = remaining.next())
        await transfer(next.value);
    } catch (error) {
      failed = true;
      throw error;
    }
  };
  await allFinished(Array.from({ length: CONCURRENT_CHUNKS }, lane));
}
