import { vectorAt, type ResultTable, type ResultValues } from './result-table.ts';

export type Cell = string | number | null;

/** The table's rows as objects, one at a time. */
export async function* resultRows({ columns, batches }: ResultTable): AsyncGenerator<Record<string, Cell>> {
  for await (const { length, values } of batches) {
    for (let row = 0; row < length; row++) {
      const record: Record<string, Cell> = {};
      columns.forEach(({ name }, column) => (record[name] = cellAt(values[column], row)));
      yield record;
    }
  }
}

export async function collectRows<Row = Record<string, Cell>>(table: ResultTable): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const row of resultRows(table)) rows.push(row as Row);
  return rows;
}

/** A small table of text, from rows in memory. */
export function tableOfRows(
  rows: readonly Readonly<Record<string, Cell | undefined>>[],
  names: readonly string[],
): ResultTable {
  const columns = names.map((name) => ({ name, type: 'text' as const }));
  const values = names.map((name) => rows.map((row) => (row[name] == null ? null : String(row[name]))));
  async function* only(): ResultTable['batches'] {
    yield { length: rows.length, values };
  }
  return { columns, key: [], batches: only() };
}

export function cellAt(values: ResultValues, row: number): Cell {
  if ('dictionary' in values) return values.dictionary.text(values.rows[row]);
  if ('vectors' in values) return `[${vectorAt(values, row).join()}]`;
  const value = values[row];
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return typeof value === 'boolean' ? String(value) : value;
}
