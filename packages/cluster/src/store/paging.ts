import type { Matrix } from '@halfstep/executor';
import { crc32, firstAbove } from '@halfstep/kernel';
import type { Chunk } from '../redis/keys.ts';
import { CHUNK_BYTES } from './chunk-store.ts';

/** Some rows of one part of a matrix, under one Redis key. */
export interface RowChunk extends Chunk {
  /** Counted from the start of the whole matrix, not of the part. */
  readonly firstRow: number;
  readonly rows: number;
  readonly width: number;
  readonly pageRows: number;
  readonly pages: number;
}

/** Ascending runs of pages: each one's first page, and then its end. */
export type PageRuns = ArrayLike<number>;

/** Smaller pages would fetch fewer unwanted rows, at the price of more commands and checksums. */
const PAGE_BYTES = 4096;

/**
 * How a matrix is cut into chunks, and those into pages. Each part starts a new chunk. Chunks are numbered through
 * the matrix, and chunk c starts with page `c × chunkPages`, so a part's last chunk may leave some numbers unused.
 */
export class Paging {
  readonly chunkPages: number;
  readonly #matrix: Matrix;
  readonly #pageRows: number;
  /** Each part's first chunk, and then the number of chunks. */
  readonly #firstChunks: Int32Array;
  readonly #firstPosition: number;

  constructor(matrix: Matrix) {
    const { key, width, bounds } = matrix;
    this.#matrix = matrix;
    this.#pageRows = Math.max(Math.floor(PAGE_BYTES / (4 * width)), 1);
    this.chunkPages = Math.max(Math.floor(CHUNK_BYTES / (4 * width * this.#pageRows)), 1);
    this.#firstChunks = new Int32Array(bounds.length);
    for (let part = 0; part + 1 < bounds.length; part++)
      this.#firstChunks[part + 1] =
        this.#firstChunks[part] + Math.ceil(this.#pagesIn(part) / this.chunkPages);
    this.#firstPosition = crc32(key);
  }

  get partCount(): number {
    return this.#firstChunks.length - 1;
  }

  get pageCount(): number {
    return this.#firstChunks[this.partCount] * this.chunkPages;
  }

  chunk(index: number): RowChunk {
    const { key, width, bounds } = this.#matrix;
    const part = firstAbove(this.#firstChunks, index) - 1;
    const [within, pageRows] = [index - this.#firstChunks[part], this.#pageRows];
    const firstRow = bounds[part] + within * this.chunkPages * pageRows;
    const rows = Math.min(this.chunkPages * pageRows, bounds[part + 1] - firstRow);
    const [name, position] = [`${key}:${part}:${within}`, this.#firstPosition + index];
    return { name, position, firstRow, rows, width, pageRows, pages: Math.ceil(rows / pageRows) };
  }

  /** The chunks of one part, or else of all. */
  chunks(part?: number): RowChunk[] {
    const [first, end] = [this.#firstChunks[part ?? 0], this.#firstChunks[(part ?? this.partCount - 1) + 1]];
    return Array.from({ length: end - first }, (_, index) => this.chunk(first + index));
  }

  pagesOfPart(part: number): [first: number, end: number] {
    const first = this.#firstChunks[part] * this.chunkPages;
    return [first, first + this.#pagesIn(part)];
  }

  /** The pages that hold these rows, which ascend. */
  pagesOfRows(rows: Int32Array): Int32Array {
    const { bounds } = this.#matrix;
    const runs: number[] = [];
    for (let at = 0, part = 0; at < rows.length; at++) {
      while (rows[at] >= bounds[part + 1]) part++;
      const page =
        this.#firstChunks[part] * this.chunkPages + Math.floor((rows[at] - bounds[part]) / this.#pageRows);
      if (runs.length > 0 && page <= runs[runs.length - 1]) runs[runs.length - 1] = page + 1;
      else runs.push(page, page + 1);
    }
    return Int32Array.from(runs);
  }

  #pagesIn(part: number): number {
    const { bounds } = this.#matrix;
    return Math.ceil((bounds[part + 1] - bounds[part]) / this.#pageRows);
  }
}
