import type { SparseRows } from './kernel.ts';
import { bitsOf, offsetsOf } from './offsets.ts';
import type { RowsLike } from './sparse-rows.ts';

/** More places to write at once would not stay in the cache. */
const BUCKET_COUNT_BITS = 8;
/** A column's place in its bucket is kept in 16 bits. */
const MAX_BUCKET_BITS = 16;

/**
 * The columns of `from` as rows, each ascending. Entries go to buckets of neighbouring columns first, and then to
 * their place in the bucket: going straight there would miss the cache for each. A caller that needs the result
 * in its own memory passes `to`, with its offsets set.
 */
export function transpose<Rows extends SparseRows>(
  from: Rows,
  columnCount: number,
  to: SparseRows = {
    offsets: offsetsOf(from.columns, columnCount),
    columns: new Int32Array(from.columns.length),
    ...(from.values && { values: new Float32Array(from.values.length) }),
  },
): RowsLike<Rows> {
  const bits = Math.min(Math.max(bitsOf(columnCount) - BUCKET_COUNT_BITS, 0), MAX_BUCKET_BITS);
  const bucketOffsets = (bucket: number): Int32Array =>
    to.offsets.slice(bucket << bits, ((bucket + 1) << bits) + 1);
  const bucketCount = Math.ceil(columnCount / 2 ** bits);
  const starts = Int32Array.from({ length: bucketCount }, (_, bucket) => to.offsets[bucket << bits]);
  const keys = distribute(from, bits, starts, to);
  for (let bucket = 0; bucket < bucketCount; bucket++) settle(to, keys, bucketOffsets(bucket));
  return to as RowsLike<Rows>;
}

/** Returns each entry's column within its bucket. */
function distribute(
  { offsets, columns, values }: SparseRows,
  bits: number,
  next: Int32Array,
  { columns: rows, values: moved }: SparseRows,
): Uint16Array {
  const [keys, mask] = [new Uint16Array(columns.length), (1 << bits) - 1];
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let entry = offsets[row], end = offsets[row + 1]; entry < end; entry++) {
      const place = next[columns[entry] >> bits]++;
      keys[place] = columns[entry] & mask;
      rows[place] = row;
      if (values && moved) moved[place] = values[entry];
    }
  }
  return keys;
}

function settle({ columns, values }: SparseRows, keys: Uint16Array, next: Int32Array): void {
  const [start, end] = [next[0], next[next.length - 1]];
  const [bucketColumns, bucketValues] = [columns.slice(start, end), values?.slice(start, end)];
  for (let at = 0; at < bucketColumns.length; at++) {
    const place = next[keys[start + at]]++;
    columns[place] = bucketColumns[at];
    if (values && bucketValues) values[place] = bucketValues[at];
  }
}
