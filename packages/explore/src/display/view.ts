import { counted } from '@halfstep/errors';
import type { Cell } from '@halfstep/tables';

/** A small table to show, in a notebook or on a terminal. */
export interface View {
  readonly title?: string;
  /** Empty for a table without a header. */
  readonly columns: readonly string[];
  readonly rows: readonly (readonly (Cell | undefined)[])[];
  readonly footer?: string;
}

const MAX_ROWS = 20;
const MAX_COLUMNS = 30;
const MAX_LIST_VALUES = 4;
const MAX_TEXT_LENGTH = 60;

export function shortened(text: string, length = MAX_TEXT_LENGTH): string {
  const characters = [...text.slice(0, 2 * length + 1)];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}

function cellOf(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (value === null || value === undefined) return null;
  if (Array.isArray(value) || value instanceof Float32Array) {
    const first = Array.from<unknown>(value.slice(0, MAX_LIST_VALUES)).map((each) =>
      typeof each === 'number' && !Number.isInteger(each) ? Number(each.toPrecision(3)) : cellOf(each),
    );
    return `[${first.join(', ')}${value.length > MAX_LIST_VALUES ? `, … ${value.length - MAX_LIST_VALUES} more` : ''}]`;
  }
  return shortened(typeof value === 'object' ? JSON.stringify(value) : String(value));
}

/** Shows the first few rows. `count` is the number of all rows, for the footer. */
export function rowsView(rows: Iterable<object>, count: number): View {
  const first: Record<string, unknown>[] = [];
  for (const row of rows) if (first.push({ ...row }) === MAX_ROWS) break;
  const names = [...new Set(first.flatMap((row) => Object.keys(row)))];
  const columns = names.slice(0, MAX_COLUMNS);
  const cutRows = count > first.length ? `first ${first.length} of ` : '';
  const cutColumns =
    names.length > MAX_COLUMNS ? `, first ${MAX_COLUMNS} of ${counted(names.length, 'column')}` : '';
  return {
    columns,
    rows: first.map((row) => columns.map((name) => cellOf(row[name]))),
    footer: `${cutRows}${counted(count, 'row')}${cutColumns}`,
  };
}
