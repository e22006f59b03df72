import { firstAbove, type SparseRows } from '@halfstep/kernel';
import { memoryBudget } from './limits.ts';
import { PagedArray } from './paged-array.ts';
import type { NumberArray } from './typed-arrays.ts';

/** Some consecutive rows of a larger matrix. */
export type RowBlock = Required<SparseRows> & { readonly firstRow: number };

/** Sparse rows with any number of entries. Only the offsets must be in memory, and rows are read as they are wanted. */
export class PagedRows {
  /** As in `SparseRows`, but in float64, which counts past 2³¹. */
  readonly offsets: Float64Array;
  readonly columns: PagedArray<Int32Array>;
  readonly values: PagedArray<Float32Array>;

  constructor(offsets: Float64Array, columns: PagedArray<Int32Array>, values: PagedArray<Float32Array>) {
    this.offsets = offsets;
    this.columns = columns;
    this.values = values;
  }

  static of({ offsets, columns, values }: Required<SparseRows>): PagedRows {
    return new PagedRows(Float64Array.from(offsets), PagedArray.of(columns), PagedArray.of(values));
  }

  get rowCount(): number {
    return this.offsets.length - 1;
  }

  get entryCount(): number {
    return this.columns.length;
  }

  lengthOf(row: number): number {
    return this.offsets[row + 1] - this.offsets[row];
  }

  lengths(): Int32Array {
    const lengths = new Int32Array(this.rowCount);
    for (let row = 0; row < lengths.length; row++) lengths[row] = this.lengthOf(row);
    return lengths;
  }

  slice(start: number, end: number): Required<SparseRows> {
    return {
      ...this.#entriesOf(start, end),
      values: this.values.read(this.offsets[start], this.offsets[end]),
    };
  }

  /** The offsets of some rows, counted from the first of them. */
  offsetsOf(start: number, end: number): Int32Array {
    const [offsets, first] = [new Int32Array(end - start + 1), this.offsets[start]];
    for (let row = start; row <= end; row++) offsets[row - start] = this.offsets[row] - first;
    return offsets;
  }

  /** The entries of these rows, without their values. Row −1 is empty. */
  selectEntries(rows: Int32Array): SparseRows {
    const offsets = new Int32Array(rows.length + 1);
    rows.forEach((row, place) => (offsets[place + 1] = offsets[place] + (row < 0 ? 0 : this.lengthOf(row))));
    return { offsets, columns: this.#gather(this.columns, rows, offsets) };
  }

  select(rows: Int32Array): Required<SparseRows> {
    const entries = this.selectEntries(rows);
    return { ...entries, values: this.#gather(this.values, rows, entries.offsets) };
  }

  /** All the rows in order, a few at a time. A block's values are read only if they are used. */
  *blocks(): Generator<RowBlock> {
    const { offsets, columns, values } = this;
    for (let start = 0, end; start < this.rowCount; start = end) {
      const limit = columns.length === 0 ? 0 : columns.sliceEnd(offsets[start]);
      end = Math.max(firstAbove(offsets, limit, start) - 1, start + 1);
      const [first, last] = [offsets[start], offsets[end]];
      let read: Float32Array | undefined;
      yield {
        ...this.#entriesOf(start, end),
        firstRow: start,
        get values() {
          return (read ??= values.read(first, last));
        },
      };
      memoryBudget.tidy();
    }
  }

  release(): void {
    this.columns.release();
    this.values.release();
  }

  #entriesOf(start: number, end: number): SparseRows {
    return {
      offsets: this.offsetsOf(start, end),
      columns: this.columns.read(this.offsets[start], this.offsets[end]),
    };
  }

  #gather<T extends NumberArray>(from: PagedArray<T>, rows: Int32Array, offsets: Int32Array): T {
    const chosen = new from.type(offsets[rows.length]);
    for (let start = 0, end; start < rows.length; start = end) {
      end = runEnd(rows, start);
      if (offsets[end] > offsets[start])
        from.readInto(this.offsets[rows[start]], chosen.subarray(offsets[start], offsets[end]) as T);
    }
    return chosen;
  }
}

/** Where the run of consecutive rows that begins at `start` ends. Such a run takes one read. */
export function runEnd(rows: Int32Array, start: number): number {
  let end = start + 1;
  while (rows[start] >= 0 && end < rows.length && rows[end] === rows[end - 1] + 1) end++;
  return end;
}
