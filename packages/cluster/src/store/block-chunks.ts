import { crc32 } from 'node:zlib';
import { formatBytes, InputError } from '@halfstep/errors';
import { BlockLostError, bytesOfBlock, type Block } from '@halfstep/executor';
import { copyBytes } from '@halfstep/resources';
import type { StoredBlock } from '../protocol.ts';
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

export function blockChunks({ key, bytes }: StoredBlock): string[] {
  return Array.from({ length: Math.ceil(bytes / CHUNK_BYTES) }, (_, index) => `${key}:${index}`);
}

/** Each chunk is a slice of the block's Arrow stream, and then a checksum of its name and that slice. */
export function writeBlock(store: ChunkStore, block: EncodedBlock): Promise<void> {
  return transferEach(blockChunks(block).entries(), ([index, name]) => {
    const slices: Uint8Array[] = [];
    let at = -index * CHUNK_BYTES;
    for (const piece of block.pieces) {
      const slice = piece.subarray(Math.max(-at, 0), Math.max(CHUNK_BYTES - at, 0));
      if (slice.length > 0) slices.push(slice);
      at += piece.length;
    }
    const checksum = Buffer.allocUnsafe(CHECKSUM_BYTES);
    checksum.writeUInt32LE(slices.reduce((sum, slice) => crc32(slice, sum), crc32(name)));
    return store.set(name, [...slices, checksum]);
  });
}

/** Fetches and verifies a block. The returned columns are views of `into`. */
export async function readBlock(
  store: ChunkStore,
  block: StoredBlock,
  into: Uint8Array = new Uint8Array(block.bytes),
): Promise<Block> {
  await transferEach(blockChunks(block).entries(), async ([index, name]) => {
    const length = Math.min(CHUNK_BYTES, block.bytes - index * CHUNK_BYTES);
    const chunk = await store.get(name);
    if (chunk.length === 0) throw new BlockLostError(block.key, 'is missing');
    const slice = chunk.subarray(0, length);
    if (chunk.length !== length + CHECKSUM_BYTES || chunk.readUInt32LE(length) !== crc32(slice, crc32(name)))
      throw new BlockLostError(block.key, 'fails its checksum');
    copyBytes(slice, into.buffer, into.byteOffset + index * CHUNK_BYTES);
  });
  return decodeBlock(into);
}
