import { checkArray, countRows } from '../checks.ts';
import type { CandidateIndex } from '../kernel.ts';

/**
 * A panel holds this many candidates, transposed, so that one vector load reads the same coordinate of each.
 * With a width of 2, the rows a, b and c of rank 2 would be stored as: a0 b0 a1 b1, c0 0 c1 0.
 */
export const PANEL_WIDTH = 16;

export function panelsLength(candidates: number, rank: number): number {
  return Math.ceil(candidates / PANEL_WIDTH) * PANEL_WIDTH * rank;
}

export function indexCandidates(factors: Float32Array, rank: number, allowed?: Uint8Array): CandidateIndex {
  const rowCount = countRows('factors', factors, rank);
  if (allowed !== undefined) checkArray('allowed', allowed, Uint8Array, rowCount);

  const rowNorms = new Float32Array(rowCount);
  const rows = new Int32Array(rowCount);
  let count = 0;
  for (let row = rowCount - 1; row >= 0; row--) {
    if (allowed?.[row] === 0) continue;
    rows[count++] = row;
    rowNorms[row] = rowNorm(factors, row, rank);
  }

  const order = new Int32Array(new SharedArrayBuffer(4 * count));
  const norms = new Float32Array(new SharedArrayBuffer(4 * count));
  const panels = new Float32Array(new SharedArrayBuffer(4 * panelsLength(count, rank)));
  order.set(sortByFallingNorm(rows.subarray(0, count), rowNorms));
  for (let place = 0; place < count; place++) {
    const lane = place % PANEL_WIDTH;
    const from = order[place] * rank;
    const to = (place - lane) * rank + lane;
    norms[place] = rowNorms[order[place]];
    for (let d = 0; d < rank; d++) panels[to + d * PANEL_WIDTH] = factors[from + d];
  }
  return { order, norms, panels };
}

/** A row with NaN counts as infinitely long, so that it has a place in the order. */
export function rowNorm(factors: Float32Array, row: number, rank: number): number {
  let sum = 0;
  for (let at = row * rank, end = at + rank; at < end; at++) sum += factors[at] * factors[at];
  return Number.isNaN(sum) ? Infinity : Math.sqrt(sum);
}

/** A stable radix sort: the bits of non-negative floats are ordered like the floats. */
function sortByFallingNorm(rows: Int32Array, norms: Float32Array): Int32Array {
  const digitBits = 11;
  const mask = (1 << digitBits) - 1;
  const bits = new Int32Array(norms.buffer);
  let [from, to]: Int32Array[] = [rows, new Int32Array(rows.length)];
  for (let shift = 0; shift < 32; shift += digitBits) {
    const starts = new Int32Array(mask + 2);
    for (let at = 0; at < from.length; at++) starts[((~bits[from[at]] >>> shift) & mask) + 1]++;
    for (let digit = 0; digit < mask; digit++) starts[digit + 1] += starts[digit];
    for (let at = 0; at < from.length; at++) to[starts[(~bits[from[at]] >>> shift) & mask]++] = from[at];
    [from, to] = [to, from];
  }
  return from;
}
