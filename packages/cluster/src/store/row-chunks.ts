import { crc32 } from 'node:zlib';
import { allFinished, BlockLostError, partLength, type Matrix, type MatrixPart } from '@halfstep/executor';
import { copyBytes } from '@halfstep/resources';
import { bytesOf, encodeRows, IPC_END_BYTES } from './arrow-ipc.ts';
import { CHUNK_BYTES, transferEach, type ChunkStore } from './chunk-store.ts';

/**
 * Some rows of one part of a matrix, under one Redis key: an Arrow stream, and then a checksum for each page
 * of its rows. This lets a reader fetch and verify any run of pages without the rest.
 */
export interface RowChunk {
  readonly name: string;
  readonly matrix: Matrix;
  /** Counted from the start of the whole matrix, not of the part. */
  readonly firstRow: number;
  readonly rows: number;
  readonly pageRows: number;
  readonly pages: number;
}

/** Takes the bytes of whole rows. */
export type WriteRows = (firstRow: number, rows: Uint8Array) => void;

export type PageRun = readonly [first: number, end: number];

/** Smaller pages would fetch fewer unwanted rows, at the price of more commands and checksums. */
const PAGE_BYTES = 4096;
const CHECKSUM_BYTES = 4;

export function partChunks({ matrix, part }: MatrixPart): RowChunk[] {
  const rowBytes = 4 * matrix.width;
  const pageRows = Math.max(Math.floor(PAGE_BYTES / rowBytes), 1);
  const chunkRows = pageRows * Math.max(Math.floor(CHUNK_BYTES / (pageRows * rowBytes)), 1);
  const [start, end] = [matrix.bounds[part], matrix.bounds[part + 1]];
  return Array.from({ length: Math.ceil((end - start) / chunkRows) }, (_, index) => {
    const firstRow = start + index * chunkRows;
    const rows = Math.min(chunkRows, end - firstRow);
    const name = `${matrix.key}:${part}:${index}`;
    return { name, matrix, firstRow, rows, pageRows, pages: Math.ceil(rows / pageRows) };
  });
}

export function matrixChunks(matrix: Matrix): RowChunk[] {
  return matrix.bounds.slice(1).flatMap((_, part) => partChunks({ matrix, part }));
}

export function writePart(store: ChunkStore, part: MatrixPart, values: Float32Array): Promise<void> {
  return transferEach(partChunks(part), (chunk) => {
    const rows = rowsOf(chunk, values, part.matrix.bounds[part.part]);
    const checksums = checksumsOf(chunk, bytesOf(rows), 0);
    return store.set(chunk.name, [...encodeRows(rows, part.matrix.width), checksums]);
  });
}

export async function readPart(store: ChunkStore, part: MatrixPart): Promise<Float32Array> {
  const values = new Float32Array(partLength(part));
  const write: WriteRows = (firstRow, rows) =>
    copyBytes(rows, values.buffer, 4 * part.matrix.width * (firstRow - part.matrix.bounds[part.part]));
  await transferEach(partChunks(part), (chunk) => readPages(store, chunk, [[0, chunk.pages]], write));
  return values;
}

/** The chunk's rows, as a view of values that begin with the row `origin`. */
function rowsOf({ matrix, firstRow, rows }: RowChunk, values: Float32Array, origin: number): Float32Array {
  return values.subarray((firstRow - origin) * matrix.width, (firstRow - origin + rows) * matrix.width);
}

/** Fetches ascending runs of pages, and hands each to `write`. */
export async function readPages(
  store: ChunkStore,
  chunk: RowChunk,
  runs: readonly PageRun[],
  write: WriteRows,
): Promise<void> {
  const chunkBytes = 4 * chunk.matrix.width * chunk.rows;
  const pageBytes = 4 * chunk.matrix.width * chunk.pageRows;
  const checksumBytes = CHECKSUM_BYTES * chunk.pages;
  const valuesFromEnd = Math.ceil(chunkBytes / 8) * 8 + IPC_END_BYTES + checksumBytes;
  const lengthOf = ([first, end]: PageRun): number =>
    Math.min(end * pageBytes, chunkBytes) - first * pageBytes;
  const [checksums, ...fetched] = await allFinished([
    store.getFromEnd(chunk.name, checksumBytes, checksumBytes),
    ...runs.map((run) => store.getFromEnd(chunk.name, valuesFromEnd - run[0] * pageBytes, lengthOf(run))),
  ]);
  if (checksums.length === 0) throw new BlockLostError(chunk.name, 'is missing');
  for (const [index, [first, end]] of runs.entries()) {
    const expected = checksums.subarray(CHECKSUM_BYTES * first, CHECKSUM_BYTES * end);
    if (
      fetched[index].length !== lengthOf(runs[index]) ||
      !checksumsOf(chunk, fetched[index], first).equals(expected)
    )
      throw new BlockLostError(chunk.name, 'fails its checksum');
    write(chunk.firstRow + first * chunk.pageRows, fetched[index]);
  }
}

/** Each checksum is seeded with the chunk's name and the page's number, so that a misplaced page fails. */
function checksumsOf({ name, matrix, pageRows }: RowChunk, bytes: Uint8Array, firstPage: number): Buffer {
  const pageBytes = 4 * matrix.width * pageRows;
  const pages = Math.ceil(bytes.length / pageBytes);
  const checksums = Buffer.allocUnsafe(CHECKSUM_BYTES * pages);
  const seed = crc32(name) + firstPage;
  for (let page = 0; page < pages; page++) {
    const values = bytes.subarray(page * pageBytes, (page + 1) * pageBytes);
    checksums.writeUInt32LE(crc32(values, (seed + page) >>> 0), CHECKSUM_BYTES * page);
  }
  return checksums;
}
