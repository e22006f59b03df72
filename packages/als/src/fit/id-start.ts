import type { IdDictionary } from '@halfstep/interactions';
import { avalanche, murmur3 } from '@halfstep/kernel';
import type { Side } from '@halfstep/tables';
import { fitWidth, type AlsParams } from '../params.ts';

export interface StartShape {
  readonly rank: number;
  /** The rank, and one more for a bias. */
  readonly width: number;
  readonly nonnegative: boolean;
}

export function startShape(params: AlsParams): StartShape {
  return { rank: params.rank, width: fitWidth(params), nonnegative: params.nonnegative };
}

/** Two hashes for each of these dense ids, as 32 bits alone would give some of a million ids the same start. */
export function hashIds(side: Side, ids: IdDictionary, params: AlsParams, rows: Int32Array): Int32Array {
  const seed = murmur3(Buffer.from(`${side} ${BigInt(params.seed)}`), 0);
  const hashes = new Int32Array(2 * rows.length);
  for (let at = 0; at < rows.length; at++) {
    const id = ids.bytes.subarray(ids.offsets[rows[at]], ids.offsets[rows[at] + 1]);
    hashes[2 * at] = murmur3(id, seed);
    hashes[2 * at + 1] = murmur3(id, ~seed) | 1;
  }
  return hashes;
}

/** Fills a row of `factors` for each pair of hashes: a unit vector, and a bias of 0. It writes only final values. */
export function drawFromHashes(
  hashes: Int32Array,
  { rank, width, nonnegative }: StartShape,
  factors: Float32Array,
): void {
  const row = new Float32Array(width);
  const vector = row.subarray(0, rank);
  for (let at = 0; at < hashes.length / 2; at++) {
    for (let column = 0; column < rank; column++) {
      const draw = avalanche((hashes[2 * at] + Math.imul(hashes[2 * at + 1], column)) | 0) + 0.5;
      vector[column] = (nonnegative ? Math.abs(draw) : draw) / 2 ** 31;
    }
    normalise(vector);
    for (let column = 0; column < width; column++) factors[at * width + column] = row[column];
  }
}

export function normalise(vector: Float32Array): void {
  let squares = 0;
  for (let column = 0; column < vector.length; column++) squares += vector[column] * vector[column];
  const scale = Math.fround(1 / Math.fround(Math.sqrt(squares)));
  for (let column = 0; column < vector.length; column++) vector[column] *= scale;
}
