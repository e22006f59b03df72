import { inspect } from 'node:util';
import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import {
  MAX_VECTOR_WIDTH,
  SparseBuilder,
  vectorValues,
  type ColumnKind,
  type DenseColumn,
  type FrameColumn,
  type SparseColumn,
} from './columns.ts';

export interface SparseVector {
  readonly size: number;
  /** Ascending. */
  readonly indices: readonly number[];
  readonly values: readonly number[];
}

export type Cell =
  number | boolean | Date | string | readonly string[] | readonly number[] | SparseVector | null;

const WANTED: Record<ColumnKind, string> = {
  number: 'a number',
  boolean: 'true or false',
  time: 'a valid Date',
  text: 'text',
  list: 'a list of texts',
  dense: 'a list of numbers, as long as the others and not empty',
  sparse: '{ size, indices, values }, with the same size as the others and ascending indices below it',
};

export function cellAt(column: FrameColumn, row: number): Cell {
  if (column.kind === 'text' || column.kind === 'list') return column.values[row];
  if (column.kind === 'dense')
    return [...column.values.subarray(row * column.width, (row + 1) * column.width)];
  if (column.kind === 'sparse') {
    const [start, end] = [column.offsets[row], column.offsets[row + 1]];
    const [indices, values] = [column.columns.subarray(start, end), column.values.subarray(start, end)];
    return { size: column.width, indices: [...indices], values: [...values] };
  }
  const value = column.values[row];
  if (Number.isNaN(value)) return null;
  if (column.kind === 'time') return new Date(value);
  return column.kind === 'boolean' ? value !== 0 : value;
}

/** NaN is how data frames mark a gap, whatever the column's kind. */
function isNull(cell: unknown): boolean {
  return cell === null || cell === undefined || Number.isNaN(cell);
}

function isArray(cell: unknown): cell is ArrayLike<unknown> & Iterable<unknown> {
  return Array.isArray(cell) || ArrayBuffer.isView(cell);
}

function isInexact(cell: unknown): boolean {
  return typeof cell === 'bigint' && !Number.isSafeInteger(Number(cell));
}

/** Infers a column's kind. Integers too large for a number make it text, so that no id is rounded. */
function kindOf(cells: readonly unknown[]): ColumnKind {
  const cell = cells.find((each) => !isNull(each) && !(isArray(each) && each.length === 0));
  if (cell === undefined) return cells.some(isArray) ? 'list' : 'text';
  if (typeof cell === 'number' || typeof cell === 'bigint') return cells.some(isInexact) ? 'text' : 'number';
  if (typeof cell === 'boolean') return 'boolean';
  if (cell instanceof Date) return 'time';
  if (isArray(cell)) return typeof cell[0] === 'number' ? 'dense' : 'list';
  return typeof cell === 'object' && cell !== null && 'indices' in cell ? 'sparse' : 'text';
}

export function toColumn(
  name: string,
  cells: readonly unknown[],
  kind: ColumnKind = kindOf(cells),
): FrameColumn {
  const refuse = (row: number): never => {
    const shown = inspect(cells[row], { maxArrayLength: 8, maxStringLength: 80, breakLength: Infinity });
    throw new InputError(
      'BAD_VALUE',
      `Row ${formatCount(row + 1)} has ${shown} in the column ${quoteValue(name)}, which must be ${WANTED[kind]}.`,
    );
  };
  if (kind === 'dense') return toDense(cells, refuse);
  if (kind === 'sparse') return toSparse(cells, refuse);
  const read = <T>(convert: (cell: unknown, row: number) => T | undefined): (T | null)[] =>
    cells.map((cell, row) => (isNull(cell) ? null : (convert(cell, row) ?? refuse(row))));
  const text = (cell: unknown): string | undefined =>
    typeof cell === 'object' || typeof cell === 'function' ? undefined : String(cell);
  if (kind === 'text') return { kind, values: read(text) };
  if (kind === 'list') {
    const list = (cell: unknown, row: number): string[] | undefined =>
      isArray(cell)
        ? [...cell].filter((entry) => !isNull(entry)).map((entry) => text(entry) ?? refuse(row))
        : undefined;
    return { kind, values: read(list) };
  }
  const fits = {
    number: (cell: unknown) => typeof cell === 'number' || (typeof cell === 'bigint' && !isInexact(cell)),
    boolean: (cell: unknown) => typeof cell === 'boolean' || cell === 0 || cell === 1,
    time: (cell: unknown) => cell instanceof Date && !Number.isNaN(cell.getTime()),
  }[kind];
  const numbers = read((cell) => (fits(cell) ? Number(cell) : undefined));
  return { kind, values: new Float64Array(numbers.map((value) => value ?? NaN)) };
}

/** A null row, or a null in a row, becomes NaN. */
function toDense(cells: readonly unknown[], refuse: (row: number) => never): DenseColumn {
  const width = cells.find(isArray)?.length || 1;
  const values = vectorValues(cells.length * width).fill(NaN);
  cells.forEach((cell, row) => {
    if (isNull(cell)) return;
    if (!isArray(cell) || cell.length !== width) return refuse(row);
    for (let at = 0; at < width; at++) {
      const value = cell[at] ?? NaN;
      values[row * width + at] = typeof value === 'number' ? value : refuse(row);
    }
  });
  return { kind: 'dense', width, values };
}

/** A null row becomes zeros. */
function toSparse(cells: readonly unknown[], refuse: (row: number) => never): SparseColumn {
  const width = (cells.find((cell) => !isNull(cell)) as SparseVector | undefined)?.size ?? 0;
  const builder = new SparseBuilder(cells.length);
  cells.forEach((cell, row) => {
    if (!isNull(cell)) {
      const { size, indices, values } = cell as SparseVector;
      const fits = Number.isInteger(size) && size === width && size >= 0 && size <= MAX_VECTOR_WIDTH;
      if (!fits || !isArray(indices) || !isArray(values) || indices.length !== values.length) refuse(row);
      indices.forEach((index, at) => {
        const isInPlace = Number.isInteger(index) && index > (indices[at - 1] ?? -1) && index < size;
        const value = values[at] ?? NaN;
        builder.add(index, isInPlace && typeof value === 'number' ? value : refuse(row));
      });
    }
    builder.endRow();
  });
  return builder.finish(width);
}
