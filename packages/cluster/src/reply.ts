import type { Block } from '@halfstep/executor';
import { crc32 } from '@halfstep/kernel';
import { ARRAY_TYPES, copyBytes, paddedBytes } from '@halfstep/resources';
import { parseMessage, repliesSchema, type Outcome } from './protocol.ts';

/** A worker's answer to an order. `result` is empty unless the task is done and stored no result. */
export interface Reply {
  readonly ticket: number;
  readonly outcome: Outcome;
  readonly result: Block;
}

/** A Gram matrix of rank 90 fits. Larger results go over all shards, so as not to load the one with the queues. */
export const MAX_INLINE_BYTES = 64 * 1024;
const CHECKSUM_BYTES = 4;

/** A checksum of the rest, a line of JSON, and the results' columns, each padded to 8 bytes. */
export function encodeReplies(replies: readonly Reply[]): Buffer {
  const heads = replies.map(({ ticket, outcome, result }) => ({
    ticket,
    outcome,
    columns: Object.entries(result).map(([name, column]) => [
      name,
      column[Symbol.toStringTag],
      column.length,
    ]),
  }));
  const [line, columns] = [
    `${JSON.stringify(heads)}\n`,
    replies.flatMap(({ result }) => Object.values(result)),
  ];
  let end = CHECKSUM_BYTES + Buffer.byteLength(line);
  const bytes = Buffer.alloc(columns.reduce((sum, column) => sum + paddedBytes(column.byteLength), end));
  bytes.write(line, CHECKSUM_BYTES);
  for (const column of columns) {
    copyBytes(column, bytes.buffer, bytes.byteOffset + end);
    end += paddedBytes(column.byteLength);
  }
  bytes.writeUInt32LE(crc32(bytes.subarray(CHECKSUM_BYTES)));
  return bytes;
}

/** Returns undefined if the message is damaged. */
export function decodeReplies(bytes: Buffer): Reply[] | undefined {
  if (bytes.length < CHECKSUM_BYTES || bytes.readUInt32LE() !== crc32(bytes.subarray(CHECKSUM_BYTES)))
    return undefined;
  const lineEnd = bytes.indexOf('\n', CHECKSUM_BYTES) + 1;
  const heads = parseMessage(repliesSchema, bytes.toString('utf8', CHECKSUM_BYTES, lineEnd));
  if (!heads) return undefined;
  // The copy puts the columns at multiples of 8.
  const { buffer } = new Uint8Array(bytes.subarray(lineEnd));
  let start = 0;
  return heads.map(({ ticket, outcome, columns }) => {
    const result = columns.map(([name, type, length]) => {
      const column = new ARRAY_TYPES[type](buffer, start, length);
      start += paddedBytes(column.byteLength);
      return [name, column];
    });
    return { ticket, outcome, result: Object.fromEntries(result) };
  });
}
