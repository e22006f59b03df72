import { allFinished, rowCountOf, type Matrix } from '@halfstep/executor';
import { firstAbove, RankedSet } from '@halfstep/kernel';
import { transferEach, type ChunkStore } from '../store/chunk-store.ts';
import { matrixChunks, readPages, type PageRun, type RowChunk, type WriteRows } from '../store/row-chunks.ts';

const [ABSENT, WANTED, CLAIMED] = [0, 1, 2];

/** Whether any of the rows from `start` up to `end` is wanted. */
type Wants = (start: number, end: number) => boolean;

interface MirroredChunk extends RowChunk {
  /** The state of each page. A claimed page has been fetched, or is being fetched. */
  readonly states: Uint8Array;
}

/** Fills a worker's copy of a matrix, which holds the parts that it made and the pages that its tasks have named. */
export class Mirror {
  readonly #write: WriteRows;
  readonly #matrix: Matrix;

  /** Only these can have an absent page. */
  readonly #incomplete: Set<MirroredChunk>;
  readonly #fetches = new Set<Promise<void>>();

  constructor(matrix: Matrix, write: WriteRows) {
    this.#write = write;
    this.#matrix = matrix;
    this.#incomplete = new Set(
      matrixChunks(matrix).map((chunk) => ({ ...chunk, states: new Uint8Array(chunk.pages) })),
    );
  }

  /** Notes that the worker has made this part itself. */
  keep(part: number): void {
    const [start, end] = this.#matrix.bounds.slice(part, part + 2);

    for (const chunk of this.#incomplete)
      if (chunk.firstRow >= start && chunk.firstRow < end) this.#incomplete.delete(chunk);
  }

  fetchPart(store: ChunkStore, part: number): Promise<void> {
    const [first, last] = this.#matrix.bounds.slice(part, part + 2);
    return this.#fetch(store, (start) => start >= first && start < last);
  }

  /** `named` gives the rows, in any order. It is not called once the copy is whole. */
  fetchRows(store: ChunkStore, named: () => Int32Array): Promise<void> {
    let rows: Int32Array | undefined;
    return this.#fetch(store, (start, end) => {
      rows ??= new RankedSet(rowCountOf(this.#matrix)).add(named()).members();
      return rows[firstAbove(rows, start - 1)] < end;
    });
  }

  /** No page is fetched twice. */
  async #fetch(store: ChunkStore, wants: Wants): Promise<void> {
    const claims = this.#claim(wants);
    if (claims.size > 0) {
      const fetch = this.#fetchClaims(store, claims).finally(() => this.#fetches.delete(fetch));
      this.#fetches.add(fetch);
    }
    // Waits for every fetch under way, since another task may be fetching some of these rows.
    await allFinished([...this.#fetches]);
  }

  #claim(wants: Wants): Map<MirroredChunk, PageRun[]> {
    const claims = new Map<MirroredChunk, PageRun[]>();
    for (const chunk of this.#incomplete) {
      const { firstRow, rows, pageRows, states } = chunk;

      for (let page = 0; page < states.length; page++) {
        const start = firstRow + page * pageRows;
        if (states[page] === ABSENT && wants(start, Math.min(start + pageRows, firstRow + rows)))
          states[page] = WANTED;
      }
      const pageRuns = claimWanted(states);
      if (pageRuns.length > 0) claims.set(chunk, pageRuns);
      if (!states.includes(ABSENT)) this.#incomplete.delete(chunk);
    }
    return claims;
  }

  async #fetchClaims(store: ChunkStore, claims: Map<MirroredChunk, PageRun[]>): Promise<void> {
    try {
      await transferEach(claims, ([chunk, runs]) => readPages(store, chunk, runs, this.#write));
    } catch (error) {
      for (const [chunk, runs] of claims) {
        for (const [first, end] of runs) chunk.states.fill(ABSENT, first, end);
        this.#incomplete.add(chunk);
      }
      throw error;
    }
  }
}

function claimWanted(states: Uint8Array): PageRun[] {
  const runs: PageRun[] = [];
  for (let first = states.indexOf(WANTED); first >= 0; first = states.indexOf(WANTED, first)) {
    let end = first;
    while (states[end] === WANTED) states[end++] = CLAIMED;
    runs.push([first, end]);
  }
  return runs;
}
