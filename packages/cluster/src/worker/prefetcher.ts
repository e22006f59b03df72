import type { Matrix } from '@halfstep/executor';
import type { Redis } from 'ioredis';
import { ChunkStore, type ChunkHome } from '../store/chunk-store.ts';
import type { PageRuns } from '../store/paging.ts';
import type { Mirror } from './mirror.ts';

/** How soon a matrix that will never be finished stops being followed. */
const BLOCK_MS = 1000;

/** What this worker's tasks have read of the latest matrix of a series. */
interface Reading {
  readonly key: string;
  /** 1 for each page that they named. */
  readonly pages: Uint8Array;
}

/**
 * Fetches the parts that other workers store while this one is still making its own, so that the link and the
 * cores are busy at the same time. It only guesses: a task fetches whatever the guess has missed.
 */
export class Prefetcher {
  readonly #home: ChunkHome;
  readonly #store: ChunkStore;
  readonly #connect: () => Redis;
  readonly #readings = new Map<string, Reading>();
  /** By key, whether a matrix is being followed, or has been. */
  readonly #followed = new Map<string, boolean>();
  #redis: Redis | undefined;
  #isClosed = false;

  constructor(home: ChunkHome, connect: () => Redis) {
    this.#home = home;
    this.#store = new ChunkStore(home);
    this.#connect = connect;
  }

  /** The bytes fetched since the last call. */
  takeFetchedBytes(): number {
    const bytes = this.#store.fetchedBytes;
    this.#store.fetchedBytes = 0;
    return bytes;
  }

  noteRead({ key, series }: Matrix, mirror: Mirror, runs: PageRuns): void {
    if (series === undefined) return;
    // A task reads a matrix only once it is whole, so there is no more news to wait for.
    this.#followed.set(key, false);
    const last = this.#readings.get(series);
    const reading = last?.key === key ? last : { key, pages: new Uint8Array(mirror.paging.pageCount) };
    for (let at = 0; at < runs.length; at += 2) reading.pages.fill(1, runs[at], runs[at + 1]);
    this.#readings.set(series, reading);
  }

  /** Call when this worker starts on a part of the matrix. */
  follow({ key, series }: Matrix, mirror: Mirror): void {
    const reading = series === undefined ? undefined : this.#readings.get(series);
    if (!reading || this.#isClosed || this.#followed.has(key)) return;
    this.#followed.set(key, true);
    this.#fetchAsStored(key, mirror, reading.pages).catch(() => undefined);
  }

  forget(key: string): void {
    this.#followed.delete(key);
  }

  close(): void {
    this.#isClosed = true;
    this.#followed.clear();
    this.#redis?.disconnect();
  }

  async #fetchAsStored(key: string, mirror: Mirror, wanted: Uint8Array): Promise<void> {
    const redis = (this.#redis ??= this.#connect());
    const stream = this.#home.keys.storedParts(this.#home.job, key);
    const stored = new Set<number>();
    for (let after = '0'; stored.size < mirror.paging.partCount;) {
      const news = await redis.xread('BLOCK', BLOCK_MS, 'STREAMS', stream, after);
      if (!this.#followed.get(key)) return;
      for (const [id, [, parts]] of news?.[0][1] ?? []) {
        after = id;
        for (const part of parts.split(',').map(Number)) {
          stored.add(part);
          mirror.fetchAhead(this.#store, part, wanted);
        }
      }
    }
  }
}
