import { allFinished, type Matrix, partOf } from '@halfstep/executor';
import { matrixChunks, type PageRun, readPages, type RowChunk, rowsOf } from '../store/row-chunks.ts';
import { type ChunkStore, transferEach } from '../store/chunk-store.ts';

const [ABSENT, WANTED, CLAIMED] = [0, 1, 2];

interface MirroredChunk extends RowChunk {
  /** The state of each page. A claimed page has been fetched, or is being fetched. */
  readonly states: Uint8Array;
}

/** A worker's copy of a matrix. It holds the parts that the worker made and the pages that its tasks have named. */
export class Mirror {
  readonly values: Float32Array;
  readonly #matrix: Matrix;
  readonly #chunks: readonly MirroredChunk[];
  readonly #fetches = new Set<Promise<void>>();

  constructor(matrix: Matrix, values: Float32Array) {
    this.values = values;
    this.#matrix = matrix;
    this.#chunks = matrixChunks(matrix).map((chunk) => ({ ...chunk, states: new Uint8Array(chunk.pages) }));
  }

  keep(part: number, values: Float32Array): void {
    const [start, end] = this.#matrix.bounds.slice(part, part + 2);
    partOf(this.values, { matrix: this.#matrix, part }).set(values);
    for (const { firstRow, states } of this.#chunks)
      if (firstRow >= start && firstRow < end) states.fill(CLAIMED);
  }

  /** Fetches the missing rows of `runs`, which are ascending [start, end) pairs. No page is fetched twice. */
  async fetch(store: ChunkStore, runs: ArrayLike<number>): Promise<void> {
    const claims = this.#claim(runs);
    if (claims.size > 0) {
      const fetch = this.#fetchClaims(store, claims).finally(() => this.#fetches.delete(fetch));
      this.#fetches.add(fetch);
    }
    // Waits for every fetch under way, since another task may be fetching some of these rows.
    await allFinished([...this.#fetches]);
  }

  #claim(runs: ArrayLike<number>): Map<MirroredChunk, PageRun[]> {
    const claims = new Map<MirroredChunk, PageRun[]>();
    let first = 0;
    for (const chunk of this.#chunks) {
      const { firstRow, rows, pageRows, states } = chunk;
      if (!states.includes(ABSENT)) continue;
      while (first < runs.length && runs[first + 1] <= firstRow) first += 2;
      for (let run = first; run < runs.length && runs[run] < firstRow + rows; run += 2) {
        const end = Math.min(runs[run + 1] - firstRow, rows);
        for (
          let page = Math.floor(Math.max(runs[run] - firstRow, 0) / pageRows);
          page * pageRows < end;
          page++
        )
          states[page] ||= WANTED;
      }
      const pageRuns = claimWanted(states);
      if (pageRuns.length > 0) claims.set(chunk, pageRuns);
    }
    return claims;
  }

  async #fetchClaims(store: ChunkStore, claims: Map<MirroredChunk, PageRun[]>): Promise<void> {
    try {
      await transferEach(claims, ([chunk, runs]) =>
        readPages(store, chunk, runs, rowsOf(chunk, this.values)),
      );
    } catch (error) {
      for (const [{ states }, runs] of claims)
        for (const [first, end] of runs) states.fill(ABSENT, first, end);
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
