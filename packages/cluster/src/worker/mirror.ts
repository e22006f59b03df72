import { allFinished, type Matrix } from '@halfstep/executor';
import { transferEach, type ChunkStore } from '../store/chunk-store.ts';
import { Paging, type PageRuns } from '../store/paging.ts';
import { readPages, type WriteBytes } from '../store/row-chunks.ts';

const [ABSENT, ARRIVING, PRESENT] = [0, 1, 2];

/** Fills a worker's copy of a matrix, which holds the parts that it made and the pages that its tasks name. */
export class Mirror {
  readonly paging: Paging;
  readonly #write: WriteBytes;
  /** The state of each page. */
  readonly #states: Uint8Array;
  /** By chunk, a promise that settles when the pages now arriving in it have come or failed. It never rejects. */
  readonly #arrivals = new Map<number, Promise<unknown>>();
  readonly #ownParts = new Set<number>();

  constructor(matrix: Matrix, write: WriteBytes) {
    this.paging = new Paging(matrix);
    this.#write = write;
    this.#states = new Uint8Array(this.paging.pageCount);
  }

  /** Resolves once a task may write this part, as nothing is being fetched into it. */
  async reserve(part: number): Promise<void> {
    this.#ownParts.add(part);
    await Promise.all(this.#arrivalsIn(this.paging.pagesOfPart(part)));
  }

  /** Notes that the worker has made this part itself. */
  keep(part: number): void {
    this.#states.fill(PRESENT, ...this.paging.pagesOfPart(part));
  }

  /** Resolves as soon as these pages are here, whatever else is arriving. No page is fetched twice. */
  async fetch(store: ChunkStore, runs: PageRuns): Promise<void> {
    for (;;) {
      const arrivals = this.#arrivalsIn(runs);
      const claims = this.#claim(runs);
      if (claims.size === 0 && arrivals.length === 0) return;
      // Pages that another fetch fails to bring are absent again, and the next round claims them.
      await allFinished([this.#read(store, claims, false), ...arrivals]);
    }
  }

  /** Starts to fetch the pages of a stored part that `wanted` marks with 1. A failure is left for a task to meet. */
  fetchAhead(store: ChunkStore, part: number, wanted: Uint8Array): void {
    if (this.#ownParts.has(part)) return;
    const runs = runsOf(wanted, 1, ...this.paging.pagesOfPart(part));
    this.#read(store, this.#claim(runs), true).catch(() => undefined);
  }

  #arrivalsIn(runs: PageRuns): Promise<unknown>[] {
    const arrivals = new Set<Promise<unknown> | undefined>();
    if (this.#arrivals.size > 0)
      this.#visit(runs, ARRIVING, (chunk) => arrivals.add(this.#arrivals.get(chunk)));
    return [...arrivals].filter((arrival) => arrival !== undefined);
  }

  /** Marks the absent pages as arriving, and gives them by chunk, counted from its first page. */
  #claim(runs: PageRuns): Map<number, number[]> {
    const claims = new Map<number, number[]>();
    this.#visit(runs, ABSENT, (chunk, first, end) => {
      const origin = chunk * this.paging.chunkPages;
      this.#states.fill(ARRIVING, first, end);
      const claim = claims.get(chunk) ?? [];
      claim.push(first - origin, end - origin);
      claims.set(chunk, claim);
    });
    return claims;
  }

  /** Calls `take` for each run of those pages that is in this state and within one chunk. */
  #visit(runs: PageRuns, state: number, take: (chunk: number, first: number, end: number) => void): void {
    const { chunkPages } = this.paging;
    for (let at = 0; at < runs.length; at += 2) {
      const found = runsOf(this.#states, state, runs[at], runs[at + 1]);
      for (let run = 0; run < found.length; run += 2) {
        for (let first = found[run], end; first < found[run + 1]; first = end) {
          const chunk = Math.floor(first / chunkPages);
          end = Math.min((chunk + 1) * chunkPages, found[run + 1]);
          take(chunk, first, end);
        }
      }
    }
  }

  async #read(store: ChunkStore, claims: Map<number, number[]>, isAhead: boolean): Promise<void> {
    const open = new Map<number, (state: number) => void>();
    for (const [chunk, runs] of claims) {
      const own = new Promise<void>((resolve) =>
        open.set(chunk, (state) => {
          const origin = chunk * this.paging.chunkPages;
          for (let at = 0; at < runs.length; at += 2)
            this.#states.fill(state, origin + runs[at], origin + runs[at + 1]);
          open.delete(chunk);
          resolve();
        }),
      );
      const arrival = Promise.all([this.#arrivals.get(chunk), own]).then(() => {
        if (this.#arrivals.get(chunk) === arrival) this.#arrivals.delete(chunk);
      });
      this.#arrivals.set(chunk, arrival);
    }
    try {
      await transferEach([...claims], async ([chunk, runs]) => {
        await readPages(store, this.paging.chunk(chunk), runs, this.#write, isAhead);
        open.get(chunk)?.(PRESENT);
      });
    } finally {
      for (const settle of open.values()) settle(ABSENT);
    }
  }
}

/** The runs of one value from `start` up to `end`. */
function runsOf(values: Uint8Array, value: number, start: number, end: number): number[] {
  const runs: number[] = [];
  for (let at = start; at < end; at++) {
    if (values[at] !== value) continue;
    if (runs.at(-1) === at) runs[runs.length - 1]++;
    else runs.push(at, at + 1);
  }
  return runs;
}
