import { accumulate } from './offsets.ts';

const DIGIT_BITS = 11;

/** Where each value of the `width` bits at `shift` starts, once the keys are sorted by them. */
export function digitStarts(keys: Int32Array, shift: number, width: number): Int32Array {
  const mask = (1 << width) - 1;
  const counts = new Int32Array(mask + 2);
  for (let row = 0; row < keys.length; row++) counts[((keys[row] >> shift) & mask) + 1]++;
  return accumulate(counts);
}

/** A stable radix sort of the rows, by default in their own order, by the low `bits` of their keys. */
export function sortByKey(rows: Int32Array | undefined, keys: Int32Array, bits: number): Int32Array {
  const passes = Math.max(Math.ceil(bits / DIGIT_BITS), 1);
  const width = Math.ceil(bits / passes);
  let sorted = sortByDigit(rows, keys, 0, width);
  for (let pass = 1; pass < passes; pass++) sorted = sortByDigit(sorted, keys, pass * width, width);
  return sorted;
}

function sortByDigit(
  rows: Int32Array | undefined,
  keys: Int32Array,
  shift: number,
  width: number,
): Int32Array {
  const mask = (1 << width) - 1;
  const [next, sorted] = [digitStarts(keys, shift, width), new Int32Array(keys.length)];
  for (let at = 0; at < keys.length; at++) {
    const row = rows ? rows[at] : at;
    sorted[next[(keys[row] >> shift) & mask]++] = row;
  }
  return sorted;
}
