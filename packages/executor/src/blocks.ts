import { copyBytes, paddedBytes, typeOfArray } from '@halfstep/resources';
import type { Block, Column } from './contracts.ts';

export function bytesOfBlock(block: Block): number {
  return Object.values(block).reduce((sum, column) => sum + column.byteLength, 0);
}

/** A block in shared memory reaches threads with no copy. Columns that are elsewhere move into one new buffer. */
export function inSharedMemory<Columns extends Block>(block: Columns): Columns {
  const isShared = (column: Column): boolean => column.buffer instanceof SharedArrayBuffer;
  const moving = Object.values(block).filter((column) => !isShared(column));
  if (moving.length === 0) return block;
  const buffer = new SharedArrayBuffer(
    moving.reduce((sum, column) => sum + paddedBytes(column.byteLength), 0),
  );
  let end = 0;
  return mapValues(block, (column) => {
    if (isShared(column)) return column;
    const copy = new (typeOfArray(column))(buffer, end, column.length);
    copyBytes(column, buffer, end);
    end += paddedBytes(column.byteLength);
    return copy;
  }) as Columns;
}

export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  map: (value: From, name: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
}
