import { sqlName, type SourceColumn, type SourceTable, type Workspace } from '@halfstep/tables';

export const SAMPLE_ROWS = 500;

/** A column's first values as text, without the blank ones. */
export type Sample = (column: string) => string[];

export async function takeSample(workspace: Workspace, table: SourceTable): Promise<Sample> {
  const texts = table.columns.map(({ name }) => `left(${sqlName(name)}::VARCHAR, 100)`);
  const reader = await workspace.connect((connection) =>
    connection.runAndReadAll(`SELECT ${texts.join(', ')} FROM ${table.relation} LIMIT ${SAMPLE_ROWS}`),
  );
  const columns = reader.getColumns();
  return (column) =>
    (columns[table.columns.findIndex(({ name }) => name === column)] ?? [])
      .map((value) => String(value ?? '').trim())
      .filter((value) => value !== '');
}

/** The mean length of a row's text in these columns. */
export function sampledBytes(sample: Sample, columns: readonly SourceColumn[]): number {
  return columns
    .map(({ name }) => sample(name))
    .reduce((sum, values) => sum + Buffer.byteLength(values.join('')) / Math.max(values.length, 1), 0);
}

/** Half the values are enough, so that a column with a few bad ones is still found, and they are reported. */
function mostMatch(values: string[], pattern: RegExp): boolean {
  return values.length > 0 && values.filter((value) => pattern.test(value)).length * 2 >= values.length;
}

export function looksLikeNumbers(values: string[]): boolean {
  return mostMatch(values, /^[-+−]?[.,]?\d[\d\s.,']*(e[-+]?\d+)?$/i);
}

/** Dates, or numbers too large to be ratings. */
export function looksLikeTimes(values: string[]): boolean {
  return mostMatch(
    values,
    /^(\d{9,}([.,]\d+)?$|(19|20)\d\d[01]\d[0-3]\d$|\d{1,4}([-/.])\d\d?\4\d)|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b.*\d\d/i,
  );
}
