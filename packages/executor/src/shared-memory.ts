import { prepareForGathers } from '@halfstep/kernel';
import type { Column, MatrixPart } from './contracts.ts';

interface ColumnType<T extends Column> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed array that threads can read and write with no copy. */
export function sharedArray<T extends Column>(type: ColumnType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

/** Shared memory for matrices, aligned and prepared for reading their rows in random order. */
export interface MatrixMemory {
  readonly buffer: SharedArrayBuffer;
  readonly byteOffset: number;
}

const CACHE_LINE_BYTES = 64;
/** The longest typed array in Node 20. */
const MAX_VALUES = 2 ** 32 - 1;

export function matrixMemory(bytes: number): MatrixMemory {
  const buffer = new SharedArrayBuffer(bytes + CACHE_LINE_BYTES);
  const values = new Float32Array(buffer, 0, Math.min(Math.floor(bytes / 4), MAX_VALUES));
  return { buffer, byteOffset: prepareForGathers(values) };
}

/** The column itself when it is in shared memory already, or else a copy that is. */
export function toShared<T extends Column>(column: T): T {
  if (column.buffer instanceof SharedArrayBuffer) return column;
  const type = Buffer.isBuffer(column) ? Uint8Array : column.constructor;
  const copy = sharedArray(type as ColumnType<T>, column.length);
  copy.set(column);
  return copy;
}

/** One part's rows, as a view of the whole matrix's values. */
export function partOf(values: Float32Array, { matrix, part }: MatrixPart): Float32Array {
  return values.subarray(matrix.bounds[part] * matrix.width, matrix.bounds[part + 1] * matrix.width);
}
