import type { SparseRows } from '@halfstep/kernel';

/** Turns counts held at `offsets[row + 1]` into offsets, in place. */
export function accumulate(offsets: Int32Array): Int32Array {
  for (let row = 1; row < offsets.length; row++) offsets[row] += offsets[row - 1];
  return offsets;
}

/** Where each key's entries start once `keys` is sorted. */
export function offsetsOf(keys: Int32Array, keyCount: number): Int32Array {
  const offsets = new Int32Array(keyCount + 1);
  for (let entry = 0; entry < keys.length; entry++) offsets[keys[entry] + 1]++;
  return accumulate(offsets);
}

export function rowLengths(offsets: Int32Array): Int32Array {
  return offsets.subarray(1).map((end, row) => end - offsets[row]);
}

export function transpose({ offsets, columns }: SparseRows, columnCount: number): SparseRows {
  const flipped = { offsets: offsetsOf(columns, columnCount), columns: new Int32Array(columns.length) };
  const next = flipped.offsets.slice();
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++)
      flipped.columns[next[columns[entry]]++] = row;
  }
  return flipped;
}

export function selectSparseRows({ offsets, columns }: SparseRows, rows: Int32Array): SparseRows {
  const starts = new Int32Array(rows.length + 1);
  rows.forEach((row, place) => (starts[place + 1] = starts[place] + offsets[row + 1] - offsets[row]));
  const chosen = new Int32Array(starts[rows.length]);
  rows.forEach((row, place) => chosen.set(columns.subarray(offsets[row], offsets[row + 1]), starts[place]));
  return { offsets: starts, columns: chosen };
}

export function selectDenseRows(values: Float32Array, width: number, rows: Int32Array): Float32Array {
  const chosen = new Float32Array(rows.length * width);
  rows.forEach((row, place) => chosen.set(values.subarray(row * width, (row + 1) * width), place * width));
  return chosen;
}

export function allRows(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}
