import { appendFile, rm } from 'node:fs/promises';
import { explainScratchError, memoryBudget } from '@halfstep/resources';
import { escapePattern, MAX_ROW_LENGTH } from '../connectors/files/csv-record.ts';
import { sqlString } from '../sql-text.ts';
import type { Workspace } from '../workspace.ts';

const FLUSH_LENGTH = 1 << 20;
/** Room for the longest row in UTF-8. DuckDB's default buffers are eight times this, for each thread. */
const BUFFER_BYTES = 4 * MAX_ROW_LENGTH;

export interface CsvDialect {
  readonly delimiter: string;
  readonly newline: string;
}

/** SQL that reads well-formed files as text, with nothing left for DuckDB to guess. */
export function csvRelation(paths: string[], names: string[], dialect: CsvDialect, settings: string): string {
  const columns = names.map((name) => `${sqlString(name)}: 'VARCHAR'`).join(', ');
  const newline = JSON.stringify(dialect.newline).slice(1, -1);
  return `read_csv([${paths.map(sqlString).join(', ')}], columns = {${columns}}, auto_detect = false,
    delim = ${sqlString(dialect.delimiter)}, new_line = '${newline}', quote = '"', escape = '"',
    compression = 'none', hive_partitioning = false,
    max_line_size = ${BUFFER_BYTES}, buffer_size = ${BUFFER_BYTES}, ${settings})`;
}

/** A well-formed UTF-8 scratch file, through which DuckDB gets the data that it cannot read itself. */
export class ScratchCsv {
  writtenBytes = 0;
  readonly #workspace: Workspace;
  readonly #path: string;
  readonly #dialect: CsvDialect;
  readonly #needsQuotes: RegExp;
  #pending = '';
  #hasLineBreaks = false;
  #narrowestRow = Infinity;

  constructor(workspace: Workspace, dialect: CsvDialect = { delimiter: ',', newline: '\n' }) {
    this.#workspace = workspace;
    this.#path = workspace.scratchFile('table');
    this.#dialect = dialect;
    this.#needsQuotes = new RegExp(`["\\r\\n\\ufeff${escapePattern(dialect.delimiter)}]`);
  }

  get isFull(): boolean {
    return this.#pending.length >= FLUSH_LENGTH;
  }

  /** Adds whole lines that are already well formed, without parsing them. */
  addLines(text: string): void {
    this.#pending += text.endsWith(this.#dialect.newline) ? text : text + this.#dialect.newline;
  }

  /** Returns false, and adds nothing, if the row is too long. */
  addRow(fields: readonly (string | undefined)[]): boolean {
    let line = '';
    for (let column = 0; column < fields.length; column++) {
      let field = fields[column] ?? '';
      if (this.#needsQuotes.test(field)) {
        this.#hasLineBreaks ||= /[\r\n]/.test(field);
        field = `"${field.replaceAll('"', '""')}"`;
      }
      line += column === 0 ? field : this.#dialect.delimiter + field;
    }
    if (line.length > MAX_ROW_LENGTH) return false;
    this.#narrowestRow = Math.min(this.#narrowestRow, fields.length);
    this.#pending += (line || '""') + this.#dialect.newline;
    return true;
  }

  async flush(): Promise<void> {
    this.#workspace.signal?.throwIfAborted();
    const text = this.#pending;
    this.#pending = '';
    await appendFile(this.#path, text).catch((error: unknown) => {
      throw explainScratchError(error, this.#workspace.scratchFolder);
    });
    this.writtenBytes += Buffer.byteLength(text);
    memoryBudget.tidy();
  }

  /** Ends the file and gives the SQL that reads it. Short rows are filled with nulls. */
  async finish(names: string[]): Promise<string> {
    await this.flush();
    // Threads that start in the middle of a file cannot tell a quoted line break from the end of a row.
    const settings = `header = false, parallel = ${!this.#hasLineBreaks}, null_padding = ${this.#narrowestRow < names.length}`;
    return csvRelation([this.#path], names, this.#dialect, settings);
  }

  async remove(): Promise<void> {
    await rm(this.#path, { force: true });
  }
}
