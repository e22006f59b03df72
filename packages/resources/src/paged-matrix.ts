import { firstAbove } from '@halfstep/kernel';
import { Cached } from './cached.ts';
import { memoryBudget } from './limits.ts';
import { MB } from './memory-cap.ts';
import { PagedArray } from './paged-array.ts';
import { runEnd } from './paged-rows.ts';
import { MAX_ARRAY_LENGTH } from './typed-arrays.ts';

/** Rows that lie closer than this are read together, as a call costs about as much as copying so many bytes. */
const GAP_BYTES = 8192;
const WINDOW_BYTES = MB;
/** Reading the whole matrix pays once about one row in so many is wanted. */
const ROWS_WORTH_A_COPY = 16;

/** Dense rows of any number, of which only those that are wanted are read. */
export class PagedMatrix {
  readonly values: PagedArray<Float32Array>;
  readonly width: number;
  readonly #copy = new Cached<Float32Array>();
  #rowsRead = 0;

  constructor(values: PagedArray<Float32Array>, width: number) {
    this.values = values;
    this.width = width;
  }

  static of(values: Float32Array, width: number): PagedMatrix {
    return new PagedMatrix(PagedArray.of(values), width);
  }

  get rowCount(): number {
    return this.values.length / this.width;
  }

  slice(start: number, end: number): Float32Array {
    return this.values.read(start * this.width, end * this.width);
  }

  select(rows: Int32Array): Float32Array {
    const { width } = this;
    const chosen = new Float32Array(rows.length * width);
    for (let start = 0, end; start < rows.length; start = end) {
      end = runEnd(rows, start);
      this.values.readInto(rows[start] * width, chosen.subarray(start * width, end * width));
    }
    return chosen;
  }

  /** An array that holds these rows, and their places in it. Row −1 stays −1. */
  locate(rows: Int32Array): { values: Float32Array; rows: Int32Array } {
    const whole = this.values.inMemory ?? this.#copy.value ?? this.#copyIfWorthIt(rows.length);
    if (whole) return { values: whole, rows };
    const distinct = rows
      .filter((row) => row >= 0)
      .sort()
      .filter((row, at, all) => row !== all[at - 1]);
    const values = new Float32Array(distinct.length * this.width);
    gatherRows((start, into) => this.values.readInto(start, into), this.width, distinct, values);
    return { values, rows: rows.map((row) => firstAbove(distinct, row) - 1) };
  }

  #copyIfWorthIt(wanted: number): Float32Array | undefined {
    this.#rowsRead += wanted;
    const { byteLength, length } = this.values;
    if (this.#rowsRead * ROWS_WORTH_A_COPY < this.rowCount || length > MAX_ARRAY_LENGTH) return undefined;
    if (byteLength > memoryBudget.room / 2) return undefined;
    this.#rowsRead = 0;
    memoryBudget.clearFor(byteLength);
    return this.#copy.set(this.values.read(0, length), byteLength);
  }
}

/** Copies distinct, ascending rows into `into`. `read` fills an array from a place that is counted in values. */
export function gatherRows(
  read: (start: number, into: Float32Array) => void,
  width: number,
  rows: Int32Array,
  into: Float32Array,
): void {
  const [gapRows, windowRows] = [GAP_BYTES, WINDOW_BYTES].map((bytes) => Math.ceil(bytes / (4 * width)));
  let window: Float32Array | undefined;
  for (let start = 0, end; start < rows.length; start = end) {
    end = start + 1;
    while (end < rows.length && rows[end] - rows[end - 1] <= gapRows && rows[end] - rows[start] < windowRows)
      end++;
    const [first, spanned] = [rows[start], rows[end - 1] + 1 - rows[start]];
    if (spanned === end - start) {
      read(first * width, into.subarray(start * width, end * width));
      continue;
    }
    window ??= new Float32Array(Math.min(windowRows, rows[rows.length - 1] + 1) * width);
    read(first * width, window.subarray(0, spanned * width));
    for (let at = start; at < end; at++) {
      const from = (rows[at] - first) * width;
      into.set(window.subarray(from, from + width), at * width);
    }
  }
}
