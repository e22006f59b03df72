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
  copy.set(values);
  return copy;
}
