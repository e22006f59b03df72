import { formatCount, InputError } from '@halfstep/errors';
import type { SparseRows } from '@halfstep/kernel';

/** NaN is null. Booleans are 0 and 1; times are milliseconds since 1970. */
export interface NumberColumn {
  readonly kind: 'number' | 'boolean' | 'time';
  readonly values: Float64Array;
  /** If the values are category indices, `labels[index]` is the category's name. */
  readonly labels?: readonly string[];
}

export interface TextColumn {
  readonly kind: 'text';
  readonly values: readonly (string | null)[];
}

export interface ListColumn {
  readonly kind: 'list';
  readonly values: readonly (readonly string[] | null)[];
}

/** Row after row, `width` values each. */
export interface DenseColumn {
  readonly kind: 'dense';
  readonly width: number;
  readonly values: Float32Array;
  readonly names?: readonly string[];
}

/** The rows [0, 5, 0] and [2, 0, 3] are offsets [0, 1, 3], columns [1, 0, 2] and values [5, 2, 3]. Columns ascend. */
export interface SparseColumn extends Required<SparseRows> {
  readonly kind: 'sparse';
  readonly width: number;
  readonly names?: readonly string[];
}

export type VectorColumn = DenseColumn | SparseColumn;
export type FrameColumn = NumberColumn | TextColumn | ListColumn | VectorColumn;
export type ColumnKind = FrameColumn['kind'];
export type ColumnOf<Kind extends ColumnKind> = Kind extends NumberColumn['kind']
  ? NumberColumn
  : Extract<FrameColumn, { kind: Kind }>;

export const COLUMN_KINDS = ['number', 'boolean', 'time', 'text', 'list', 'dense', 'sparse'] as const;
export const MAX_VECTOR_WIDTH = 2 ** 24;
const MAX_VECTOR_VALUES = 2 ** 30;

export function isColumn(column: FrameColumn): boolean {
  return (
    COLUMN_KINDS.includes(column?.kind) && (Array.isArray(column.values) || ArrayBuffer.isView(column.values))
  );
}

export function isVector(column: FrameColumn): column is VectorColumn {
  return column.kind === 'dense' || column.kind === 'sparse';
}

export function lengthOf(column: FrameColumn): number {
  if (column.kind === 'sparse') return column.offsets.length - 1;
  return column.kind === 'dense' ? column.values.length / column.width : column.values.length;
}

/** Allocates the values of a vector column, and refuses a count above the limit. */
export function vectorValues(count: number): Float32Array {
  if (count <= MAX_VECTOR_VALUES) return new Float32Array(count);
  throw new InputError(
    'TOO_LARGE',
    `A vector column would hold ${formatCount(count)} values, and the limit is ${formatCount(MAX_VECTOR_VALUES)}. Use fewer rows at a time, or keep the vectors sparse.`,
  );
}

/** Builds a sparse column entry by entry, in row order. */
export class SparseBuilder {
  readonly #offsets: Int32Array;
  #columns = new Int32Array(1024);
  #values: Float32Array = new Float32Array(1024);
  #row = 0;
  #count = 0;

  constructor(rowCount: number) {
    this.#offsets = new Int32Array(rowCount + 1);
  }

  add(column: number, value: number): void {
    if (value === 0) return;
    if (this.#count === this.#values.length) {
      const [values, columns] = [vectorValues(2 * this.#count), new Int32Array(2 * this.#count)];
      values.set(this.#values);
      columns.set(this.#columns);
      [this.#values, this.#columns] = [values, columns];
    }
    this.#columns[this.#count] = column;
    this.#values[this.#count++] = value;
  }

  /** Adds a row of `source`, moved `shift` columns to the right. */
  addFrom(source: VectorColumn, row: number, shift: number): void {
    if (source.kind === 'dense') {
      for (let at = 0; at < source.width; at++) this.add(shift + at, source.values[row * source.width + at]);
    } else {
      for (let at = source.offsets[row]; at < source.offsets[row + 1]; at++)
        this.add(shift + source.columns[at], source.values[at]);
    }
  }

  endRow(): void {
    this.#offsets[++this.#row] = this.#count;
  }

  finish(width: number, names?: readonly string[]): SparseColumn {
    const [columns, values] = [this.#columns.slice(0, this.#count), this.#values.slice(0, this.#count)];
    return { kind: 'sparse', width, offsets: this.#offsets, columns, values, names };
  }
}

export function takeRows(column: FrameColumn, rows: readonly number[]): FrameColumn {
  switch (column.kind) {
    case 'text':
    case 'list':
      return { ...column, values: rows.map((row) => column.values[row]) } as FrameColumn;
    case 'dense': {
      const { width } = column;
      const values = vectorValues(rows.length * width);
      rows.forEach((row, to) =>
        values.set(column.values.subarray(row * width, (row + 1) * width), to * width),
      );
      return { ...column, values };
    }
    case 'sparse': {
      const builder = new SparseBuilder(rows.length);
      for (const row of rows) {
        builder.addFrom(column, row, 0);
        builder.endRow();
      }
      return builder.finish(column.width, column.names);
    }
    default:
      return { ...column, values: Float64Array.from(rows, (row) => column.values[row]) };
  }
}
