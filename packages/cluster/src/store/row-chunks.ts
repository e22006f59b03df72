import { BlockLostError, partLength, type MatrixPart } from '@halfstep/executor';
import { addToChecksums, crc32 } from '@halfstep/kernel';
import { copyBytes } from '@halfstep/resources';
import { bytesOf, encodeRows, IPC_END_BYTES } from './arrow-ipc.ts';
import { transferEach, type ChunkStore } from './chunk-store.ts';
import { Paging, type PageRuns, type RowChunk } from './paging.ts';

// A chunk of rows is an Arrow stream, and then a checksum for each page. This lets a reader fetch and verify any
// run of pages without the rest.

/** Takes bytes of a matrix, which start `position` bytes into it. They are not yet verified. */
export type WriteBytes = (position: number, bytes: Uint8Array) => void;

export function writePart(
  store: ChunkStore,
  { matrix, part }: MatrixPart,
  values: Float32Array,
): Promise<void> {
  return transferEach(new Paging(matrix).chunks(part), (chunk) => {
    const start = (chunk.firstRow - matrix.bounds[part]) * matrix.width;
    const rows = values.subarray(start, start + chunk.rows * matrix.width);
    const checksums = seedsOf(chunk);
    addToChecksums(checksums, bytesOf(rows), 0, 4 * matrix.width * chunk.pageRows);
    return store.set(chunk, [...encodeRows(rows, matrix.width), bytesOf(checksums)]);
  });
}

export async function readPart(store: ChunkStore, wanted: MatrixPart): Promise<Float32Array> {
  const { matrix, part } = wanted;
  const values = new Float32Array(partLength(wanted));
  const write: WriteBytes = (position, bytes) =>
    copyBytes(bytes, values.buffer, position - 4 * matrix.width * matrix.bounds[part]);
  await transferEach(new Paging(matrix).chunks(part), (chunk) =>
    readPages(store, chunk, [0, chunk.pages], write),
  );
  return values;
}

/** Fetches runs of a chunk's pages, counted from its first, and hands their bytes to `write` as they arrive. */
export async function readPages(
  store: ChunkStore,
  chunk: RowChunk,
  runs: PageRuns,
  write: WriteBytes,
  isAhead = false,
): Promise<void> {
  const rowBytes = 4 * chunk.width;
  const [chunkBytes, pageBytes] = [rowBytes * chunk.rows, rowBytes * chunk.pageRows];
  const stored = new Int32Array(chunk.pages);
  // Ranges count from the end, since the length of the stream's head is not known.
  const origin = -(Math.ceil(chunkBytes / 8) * 8 + IPC_END_BYTES + stored.byteLength);
  const ranges = [-stored.byteLength, -1];
  let expected = stored.byteLength;
  for (let at = 0; at < runs.length; at += 2) {
    const [start, end] = [runs[at] * pageBytes, Math.min(runs[at + 1] * pageBytes, chunkBytes)];
    ranges.push(origin + start, origin + end - 1);
    expected += end - start;
  }
  let computed: Int32Array = seedsOf(chunk);
  let hasBegun = false;
  const take = (bytes: Uint8Array, offset: number, range: number): void => {
    if (range === 0) {
      // The checksums come first, so this is also where a request that is sent again starts over.
      if (hasBegun) computed = seedsOf(chunk);
      hasBegun = true;
      return bytesOf(stored).set(bytes, offset);
    }
    const start = ranges[2 * range] - origin + offset;
    addToChecksums(computed, bytes, start, pageBytes);
    write(rowBytes * chunk.firstRow + start, bytes);
  };
  const found = await store.getRanges(chunk, ranges, take, isAhead);
  if (found === 0) throw new BlockLostError(chunk.name, 'is missing');
  let isWhole = found === expected;
  for (let at = 0; at < runs.length; at += 2)
    for (let page = runs[at]; page < runs[at + 1]; page++) isWhole &&= computed[page] === stored[page];
  if (!isWhole) throw new BlockLostError(chunk.name, 'fails its checksum');
}

/** Each checksum is seeded with the chunk's name and the page's number, so that a misplaced page fails. */
function seedsOf({ name, pages }: RowChunk): Int32Array {
  const [seeds, seed] = [new Int32Array(pages), crc32(name)];
  for (let page = 0; page < pages; page++) seeds[page] = seed + page;
  return seeds;
}
