import { quoteValue } from '@halfstep/errors';
import { distinctNames } from '../../read/column-names.ts';
import { ROW_TOO_LONG, RowLedger } from '../../read/row-ledger.ts';
import { ScratchCsv } from '../../read/scratch-csv.ts';
import { checkColumnCount, emptySource } from '../../read/source-errors.ts';
import type { Detected, ReadOptions, SourceTable } from '../../source-table.ts';
import type { Workspace } from '../../workspace.ts';

/** Objects nested deeper than this become JSON text. */
const MAX_KEY_DEPTH = 3;

/** Spells a value as a CSV file would, so that an id is the same whichever format it comes from. */
export function valueText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined) return '';
  if (typeof value === 'number') {
    // NaN is how data frames mark a gap. Past 2^53 digits are lost, and the exponent shows it.
    if (Number.isNaN(value)) return '';
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
  }
  if (typeof value !== 'object') return String(value);
  if (value instanceof Date) return value.toJSON() ?? String(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  const plain: unknown = 'toJSON' in value && typeof value.toJSON === 'function' ? value.toJSON() : value;
  if (typeof plain !== 'object') return valueText(plain);
  return JSON.stringify(plain, (_, inner: unknown) => (typeof inner === 'bigint' ? String(inner) : inner));
}

/** Builds a table of text from records whose keys may vary. `{ repo: { id } }` gives the column `repo.id`. */
export class RecordTable {
  readonly ledger: RowLedger;
  readonly scratch: ScratchCsv;
  readonly #name: string;
  readonly #columns = new Map<string, number>();

  constructor(workspace: Workspace, name: string, options: ReadOptions) {
    this.#name = name;
    this.ledger = new RowLedger(workspace, options.onBadRows);
    this.scratch = new ScratchCsv(workspace);
  }

  columnIndex(key: string): number {
    let index = this.#columns.get(key);
    if (index === undefined) {
      this.#columns.set(key, (index = this.#columns.size));
      checkColumnCount(this.#name, this.#columns.size);
    }
    return index;
  }

  addRecord(line: number, record: unknown): void {
    if (typeof record !== 'object' || record === null || Array.isArray(record)) {
      this.ledger.addBadRow(
        line,
        `${quoteValue(valueText(record))} is not an object with a key for each column.`,
      );
      return;
    }
    const fields = new Array<string | undefined>(this.#columns.size);
    this.#fill(fields, record as Record<string, unknown>, '', 1);
    this.addFields(line, fields);
  }

  addFields(line: number, fields: readonly (string | undefined)[]): void {
    if (this.scratch.addRow(fields)) this.ledger.addRows(line, 1);
    else this.ledger.addBadRow(line, ROW_TOO_LONG);
  }

  async finish(detected: Detected, warnings: string[] = []): Promise<SourceTable> {
    if (this.#columns.size === 0) throw emptySource(this.#name);
    const names = distinctNames([...this.#columns.keys()]);
    return {
      name: this.#name,
      columns: names.map((name) => ({ name, type: 'VARCHAR' })),
      relation: await this.scratch.finish(names),
      rowCount: this.ledger.rowCount,
      detected,
      leftOut: this.ledger,
      warnings,
      placeOf: async (index) => this.ledger.placeOf(index),
      release: () => this.scratch.remove(),
    };
  }

  #fill(
    fields: (string | undefined)[],
    record: Record<string, unknown>,
    prefix: string,
    depth: number,
  ): void {
    for (const key of Object.keys(record)) {
      const value = record[key];
      if (typeof value === 'object' && value?.constructor === Object && depth < MAX_KEY_DEPTH) {
        this.#fill(fields, value as Record<string, unknown>, `${prefix}${key}.`, depth + 1);
      } else {
        fields[this.columnIndex(prefix + key)] = valueText(value);
      }
    }
  }
}

export async function openRows(
  workspace: Workspace,
  rows: readonly unknown[],
  options: ReadOptions,
): Promise<SourceTable> {
  const table = new RecordTable(workspace, 'the rows given', options);
  table.ledger.startFile('row');
  for (let index = 0; index < rows.length; index++) {
    table.addRecord(index + 1, rows[index]);
    if (table.scratch.isFull) await table.scratch.flush();
  }
  return table.finish({ format: 'rows' });
}
