import type { SparseRows } from './kernel.ts';

export const MAX_RANK = 4096;
export const MAX_INT32 = 2 ** 31 - 1;

type ArrayType =
  Float32ArrayConstructor | Float64ArrayConstructor | Int32ArrayConstructor | Uint8ArrayConstructor;

export function checkArray(name: string, value: unknown, type: ArrayType, length?: number): void {
  // `instanceof` would refuse arrays from another realm, such as a test sandbox.
  if (!ArrayBuffer.isView(value) || Reflect.get(value, Symbol.toStringTag) !== type.name) {
    throw new TypeError(`${name} must be of type ${type.name}`);
  }
  const found = value.byteLength / type.BYTES_PER_ELEMENT;
  if (length !== undefined && found !== length) {
    throw new RangeError(`${name} has ${found} values, but must have ${length}`);
  }
}

export function checkNumber(name: string, value: unknown, least = -Number.MAX_VALUE): void {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number`);
  if (!Number.isFinite(value)) throw new RangeError(`${name} is ${value}, but must be finite`);
  if (value < least) throw new RangeError(`${name} is ${value}, but must be at least ${least}`);
}

export function checkInteger(name: string, value: number, least: number, most: number): void {
  checkNumber(name, value);
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new RangeError(`${name} is ${value}, but must be a whole number from ${least} to ${most}`);
  }
}

export function checkRank(rank: number): void {
  checkInteger('rank', rank, 1, MAX_RANK);
}

export function countRows(name: string, factors: Float32Array, rank: number): number {
  checkRank(rank);
  checkArray(name, factors, Float32Array);
  if (factors.length % rank !== 0) {
    throw new RangeError(`${name} has ${factors.length} values, which is not a multiple of rank ${rank}`);
  }
  return factors.length / rank;
}

/** Checks the offsets, and returns the number of rows. */
export function countSparseRows({ offsets, columns }: SparseRows): number {
  checkArray('offsets', offsets, Int32Array);
  checkArray('columns', columns, Int32Array);
  if (offsets.length === 0) throw new RangeError('offsets must have at least one value');
  for (let row = 0, least = 0; row < offsets.length; least = offsets[row++]) {
    checkIndex('offsets', offsets, row, least, columns.length);
  }
  return offsets.length - 1;
}

export function checkIndex(name: string, values: Int32Array, at: number, least: number, most: number): void {
  if (values[at] < least || values[at] > most) {
    throw new RangeError(`${name}[${at}] is ${values[at]}, but must be from ${least} to ${most}`);
  }
}
