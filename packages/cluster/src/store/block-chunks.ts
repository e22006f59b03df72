import { formatBytes, InputError } from '@halfstep/errors';
import { BlockLostError, bytesOfBlock, type Block } from '@halfstep/executor';
import { crc32 } from '@halfstep/kernel';
import { copyBytes } from '@halfstep/resources';
import type { StoredBlock } from '../protocol.ts';
import type { Chunk } from '../redis/keys.ts';
import { decodeBlock, encodeBlock } from './arrow-ipc.ts';
import { CHUNK_BYTES, transferEach, type ChunkStore } from './chunk-store.ts';

const CHECKSUM_BYTES = 4;
/** Arrow's lists have 32-bit offsets. */
export const MAX_BLOCK_BYTES = 2 ** 31 - 1;

export interface EncodedBlock extends StoredBlock {
  readonly pieces: readonly Uint8Array[];
}

export function prepareBlock(key: string, block: Block): EncodedBlock {
  const columnBytes = bytesOfBlock(block);
  if (columnBytes > MAX_BLOCK_BYTES) {
    throw new InputError(
      'TOO_LARGE',
      `Block ${key} holds ${formatBytes(columnBytes)}, and a cluster takes up to ${formatBytes(MAX_BLOCK_BYTES)} a block.`,
    );
  }
  const pieces = encodeBlock(block);
  return { key, bytes: pieces.reduce((sum, piece) => sum + piece.length, 0), pieces };
}

export function blockChunks({ key, bytes }: StoredBlock): Chunk[] {
  const length = Math.ceil(bytes / CHUNK_BYTES);
  // Keys that are made in turn end in consecutive numbers, so their blocks continue one series.
  const [, stem, number] = /^(.*?)(\d{0,9})$/s.exec(key) as RegExpExecArray;
  const first = crc32(stem) + Number(number) * length;
  return Array.from({ length }, (_, index) => ({
    name: `${key}:${index}`,
    position: first + index,
  }));
}

/** Each chunk is a slice of the block's Arrow stream, and then a checksum of its name and that slice. */
export function writeBlock(store: ChunkStore, block: EncodedBlock): Promise<void> {
  return transferEach(blockChunks(block), (chunk, index) => {
    const slices: Uint8Array[] = [];
    let at = -index * CHUNK_BYTES;
    for (const piece of block.pieces) {
      const slice = piece.subarray(Math.max(-at, 0), Math.max(CHUNK_BYTES - at, 0));
      if (slice.length > 0) slices.push(slice);
      at += piece.length;
    }
    const checksum = Buffer.allocUnsafe(CHECKSUM_BYTES);
    checksum.writeUInt32LE(slices.reduce((sum, slice) => crc32(slice, sum), crc32(chunk.name)));
    return store.set(chunk, [...slices, checksum]);
  });
}

/** Fetches and verifies a block. The returned columns are views of `into`. */
export async function readBlock(
  store: ChunkStore,
  block: StoredBlock,
  into: Uint8Array = new Uint8Array(block.bytes),
): Promise<Block> {
  await transferEach(blockChunks(block), async (chunk, index) => {
    const length = Math.min(CHUNK_BYTES, block.bytes - index * CHUNK_BYTES);
    const stored = Buffer.alloc(CHECKSUM_BYTES);
    let checksum = 0;
    const found = await store.get(chunk, (bytes, offset) => {
      const slice = bytes.subarray(0, Math.max(length - offset, 0));
      if (slice.length > 0) {
        checksum = crc32(slice, offset === 0 ? crc32(chunk.name) : checksum);
        copyBytes(slice, into.buffer, into.byteOffset + index * CHUNK_BYTES + offset);
      }
      for (let at = slice.length; at < bytes.length && offset + at < length + CHECKSUM_BYTES; at++)
        stored[offset + at - length] = bytes[at];
    });
    if (found === 0) throw new BlockLostError(block.key, 'is missing');
    if (found !== length + CHECKSUM_BYTES || stored.readUInt32LE() !== checksum)
      throw new BlockLostError(block.key, 'fails its checksum');
  });
  return decodeBlock(into);
}
