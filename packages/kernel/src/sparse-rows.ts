import { allRows } from './dense-rows.ts';
import type { SparseRows } from './kernel.ts';

/** Rows made from `Rows`, which have values if those do. */
export type RowsLike<Rows extends SparseRows> =
  Rows extends Required<SparseRows> ? Required<SparseRows> : SparseRows;

export function rowOf({ offsets, columns }: SparseRows, row: number): Int32Array {
  return columns.subarray(offsets[row], offsets[row + 1]);
}

/** Leaves the values behind, so that they are not copied where only the entries matter. */
export function withoutValues({ offsets, columns }: SparseRows): SparseRows {
  return { offsets, columns };
}

export function withOnes({ offsets, columns }: SparseRows): Required<SparseRows> {
  return { offsets, columns, values: new Float32Array(columns.length).fill(1) };
}

/** One entry for each of `rows`, naming it. As exclusions, these keep a row from being its own neighbour. */
export function ownRows(rows: Int32Array): SparseRows {
  return { offsets: allRows(rows.length + 1), columns: rows };
}

export function selectRows<Rows extends SparseRows>(from: Rows, rows: Int32Array): RowsLike<Rows> {
  const offsets = new Int32Array(rows.length + 1);
  rows.forEach(
    (row, place) => (offsets[place + 1] = offsets[place] + from.offsets[row + 1] - from.offsets[row]),
  );
  const gather = <T extends Int32Array | Float32Array>(all: T, chosen: T): T => {
    rows.forEach((row, place) =>
      chosen.set(all.subarray(from.offsets[row], from.offsets[row + 1]), offsets[place]),
    );
    return chosen;
  };
  const size = offsets[rows.length];
  const values = from.values && { values: gather(from.values, new Float32Array(size)) };
  return { offsets, columns: gather(from.columns, new Int32Array(size)), ...values } as RowsLike<Rows>;
}

/** The rows from `start` up to `end`, as views of the same memory. */
export function sliceRows(
  { offsets, columns, values }: Required<SparseRows>,
  start: number,
  end: number,
): Required<SparseRows> {
  const [first, last] = [offsets[start], offsets[end]];
  return {
    offsets: offsets.subarray(start, end + 1).map((offset) => offset - first),
    columns: columns.subarray(first, last),
    values: values.subarray(first, last),
  };
}

/** Each ascending row's distinct columns, of the entries that `keep` accepts. */
export function distinctEntries(from: SparseRows, keep?: (entry: number) => boolean): SparseRows {
  const [offsets, columns] = [new Int32Array(from.offsets.length), new Int32Array(from.columns.length)];
  let size = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let entry = from.offsets[row]; entry < from.offsets[row + 1]; entry++) {
      const isRepeat = size > offsets[row] && columns[size - 1] === from.columns[entry];
      if (!isRepeat && (!keep || keep(entry))) columns[size++] = from.columns[entry];
    }
    offsets[row + 1] = size;
  }
  return { offsets, columns: columns.subarray(0, size) };
}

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

export function columnCounts(rows: SparseRows, width: number): Float32Array {
  return Float32Array.from(addColumnCounts(rows, new Int32Array(width)));
}

export function addColumnCounts({ columns }: SparseRows, counts: Int32Array): Int32Array {
  for (let entry = 0; entry < columns.length; entry++) counts[columns[entry]]++;
  return counts;
}
