import { once } from 'node:events';
import { encodeResult, resultRows, tableOfRows, type Cell, type ResultTable } from '@halfstep/tables';
import { drawTable } from './text/table.ts';

export type Format = 'table' | 'csv' | 'json';

/** One result in the three formats. */
export interface Report {
  readonly json: unknown;
  /** The rows of the CSV. Their keys are its columns, unless `columns` names them. */
  readonly rows: readonly Readonly<Record<string, Cell | undefined>>[];
  readonly columns?: readonly string[];
  readonly text: () => string;
}

/** A long table is drawn in pages, each with its own widths, so that it streams. */
const ROWS_A_PAGE = 5000;

/** Writes results to stdout. */
export class Output {
  readonly format: Format;
  readonly #signal: AbortSignal;

  constructor(format: Format, signal: AbortSignal) {
    this.format = format;
    this.#signal = signal;
  }

  async table(table: ResultTable, options: { escapeFormulas?: boolean } = {}): Promise<void> {
    if (this.format !== 'table') {
      for await (const chunk of encodeResult(table, this.format, options)) await this.write(chunk);
      return;
    }
    const names = table.columns.map(({ name }) => name);
    let page: Cell[][] = [];
    for await (const row of resultRows(table)) {
      if (page.length === ROWS_A_PAGE) {
        await this.write(`${drawTable(names, page)}\n\n`);
        page = [];
      }
      page.push(names.map((name) => row[name]));
    }
    await this.write(`${drawTable(names, page)}\n`);
  }

  /** A report tells of work that is done, so a signal that came meanwhile must not make it look stopped. */
  async report({ json, rows, columns = Object.keys(rows[0] ?? {}), text }: Report): Promise<void> {
    const whole = new Output(this.format, new AbortController().signal);
    if (this.format === 'csv') await whole.table(tableOfRows(rows, columns));
    else await whole.write(`${this.format === 'json' ? JSON.stringify(json, null, 2) : text()}\n`);
  }

  async write(chunk: string | Uint8Array): Promise<void> {
    this.#signal.throwIfAborted();
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
    // Writes to files and terminals never wait for `drain`, so yield to the event loop to notice Ctrl-C.
    else await new Promise(setImmediate);
  }
}
