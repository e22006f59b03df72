export type NumberArray = Float32Array | Float64Array | Int32Array | Uint8Array;

export interface ArrayType<T extends NumberArray> {
  new (length: number): T;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): T;
  readonly BYTES_PER_ELEMENT: number;
  readonly name: string;
}

/** The longest typed array in Node 20. */
export const MAX_ARRAY_LENGTH = 2 ** 32 - 1;

export const ARRAY_TYPES = { Float32Array, Float64Array, Int32Array, Uint8Array };

/** A Buffer counts as a Uint8Array. */
export function typeOfArray<T extends NumberArray>(values: T): ArrayType<T> {
  return ARRAY_TYPES[values[Symbol.toStringTag]] as unknown as ArrayType<T>;
}

/** A zeroed array that threads can read and write with no copy. */
export function sharedArray<T extends NumberArray>(type: ArrayType<T>, length: number): T {
  return new type(new SharedArrayBuffer(length * type.BYTES_PER_ELEMENT));
}

/** The array itself when it is in shared memory already, or else a copy that is. */
export function toShared<T extends NumberArray>(values: T): T {
  if (values.buffer instanceof SharedArrayBuffer) return values;
  const copy = sharedArray(typeOfArray(values), values.length);
  copyValues(values, 0, copy);
  return copy;
}

const MAX_COPY_BYTES = 2 ** 30;
/** For fewer bytes, making the views costs more than it saves. */
const LEAST_COPY_BYTES = 4096;

/** Several times as fast as `TypedArray.set`, which copies shared memory a word or a byte at a time. */
export function copyBytes(
  { buffer, byteOffset, byteLength }: ArrayBufferView,
  to: ArrayBufferLike,
  at: number,
): void {
  for (let done = 0; done < byteLength; done += MAX_COPY_BYTES) {
    const count = Math.min(byteLength - done, MAX_COPY_BYTES);
    Buffer.from(to, at + done, count).fill(new Uint8Array(buffer, byteOffset + done, count));
  }
}

/** Fills `into` with the values of `from` that begin at `start`. */
export function copyValues<T extends NumberArray>(from: T, start: number, into: T): void {
  const values = from.subarray(start, start + into.length);
  if (into.byteLength < LEAST_COPY_BYTES) into.set(values);
  else copyBytes(values, into.buffer, into.byteOffset);
}
