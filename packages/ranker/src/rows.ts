import type { SparseRows } from '@halfstep/kernel';

export function joinRows(rows: readonly ArrayLike<number>[]): SparseRows {
  const offsets = new Int32Array(rows.length + 1);
  rows.forEach((row, index) => (offsets[index + 1] = offsets[index] + row.length));
  const columns = new Int32Array(offsets[rows.length]);
  rows.forEach((row, index) => columns.set(row, offsets[index]));
  return { offsets, columns };
}

export function emptyRows(count: number): SparseRows {
  return { offsets: new Int32Array(count + 1), columns: new Int32Array(0) };
}

/** The first place from `start` up to `end` whose value is above `value`; the values there ascend. */
export function firstAbove(values: ArrayLike<number>, value: number, start = 0, end = values.length): number {
  let [low, high] = [start, end];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where an ascending row has this column, or −1. */
export function entryOf({ offsets, columns }: SparseRows, row: number, column: number): number {
  const last = firstAbove(columns, column, offsets[row], offsets[row + 1]) - 1;
  return last >= offsets[row] && columns[last] === column ? last : -1;
}

export function columnCounts({ columns }: SparseRows, width: number): Float32Array {
  const counts = new Int32Array(width);
  for (let entry = 0; entry < columns.length; entry++) counts[columns[entry]]++;
  return Float32Array.from(counts);
}
