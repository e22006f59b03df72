import { crc32 } from 'node:zlib';
import { formatBytes, InputError } from '@halfstep/errors';
import { type Block, BlockLostError } from '@halfstep/executor';
import type { StoredBlock } from '../protocol.ts';
import { decodeBlock, encodeBlock } from './arrow-ipc.ts';
import { CHUNK_BYTES, type Shelf, transferEach } from './shelf.ts';

const CHECKSUM_BYTES = 4;
/** Arrow's lists have 32-bit offsets. */
const MAX_BLOCK_BYTES = 2 ** 31 - 1;

export interface EncodedBlock extends StoredBlock {
  readonly pieces: readonly Uint8Array[];
}

export function prepareBlock(key: string, block: Block): EncodedBlock {
  const sizeOf = (arrays: readonly ArrayBufferView[]): number =>
    arrays.reduce((sum, array) => sum + array.byteLength, 0);
  const columnBytes = sizeOf(Object.values(block));
  if (columnBytes > MAX_BLOCK_BYTES) {
    throw new InputError(
      'TOO_LARGE',
      `Block ${key} holds ${formatBytes(columnBytes)}, and a cluster takes up to ${formatBytes(MAX_BLOCK_BYTES)} a block. Raise numBlocks.`,
    );
  }
  const pieces = encodeBlock(block);
  return { key, bytes: sizeOf(pieces), pieces };
}

export function blockChunks({ key, bytes }: StoredBlock): string[] {
  return Array.from({ length: Math.ceil(bytes / CHUNK_BYTES) }, (_, index) => `${key}:${index}`);
}

/** Each chunk is a slice of the block's Arrow stream, and then a checksum of its name and that slice. */
export function writeBlock(shelf: Shelf, block: EncodedBlock): Promise<void> {
  return transferEach(blockChunks(block).entries(), ([index, name]) => {
    const length = Math.min(CHUNK_BYTES, block.bytes - index * CHUNK_BYTES);
    const chunk = Buffer.allocUnsafe(length + CHECKSUM_BYTES);
    let at = -index * CHUNK_BYTES;
    for (const piece of block.pieces) {
      if (at < length && at + piece.length > 0)
        chunk.set(piece.subarray(Math.max(-at, 0), length - at), Math.max(at, 0));
      at += piece.length;
    }
    chunk.writeUInt32LE(crc32(chunk.subarray(0, length), crc32(name)), length);
    return shelf.set(name, chunk);
  });
}

/** The block's columns are views of `into`. */
export async function readBlock(
  shelf: Shelf,
  block: StoredBlock,
  into: Uint8Array = new Uint8Array(block.bytes),
): Promise<Block> {
  await transferEach(blockChunks(block).entries(), async ([index, name]) => {
    const length = Math.min(CHUNK_BYTES, block.bytes - index * CHUNK_BYTES);
    const chunk = await shelf.get(name);
    if (chunk.length === 0) throw new BlockLostError(block.key, 'is missing');
    const slice = chunk.subarray(0, length);
    if (chunk.length !== length + CHECKSUM_BYTES || chunk.readUInt32LE(length) !== crc32(slice, crc32(name)))
      throw new BlockLostError(block.key, 'fails its checksum');
    into.set(slice, index * CHUNK_BYTES);
  });
  return decodeBlock(into);
}
