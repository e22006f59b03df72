import { formatCount, InputError } from '@halfstep/errors';
import { MAX_ROW_LENGTH } from '../connectors/files/csv-record.ts';
import type { BadRow, LeftOut, ReadOptions } from '../source-table.ts';
import type { Workspace } from '../workspace.ts';
import { LineRuns } from './line-runs.ts';

export const MAX_BAD_ROW_EXAMPLES = 5;
export const ROW_TOO_LONG = `the row is longer than the limit of ${formatCount(MAX_ROW_LENGTH)} characters.`;

export const SKIP_REMEDY = ' Correct the source, or leave such rows out with --on-bad-rows skip.';

export function badRowError({ place, problem }: BadRow, remedy = SKIP_REMEDY): InputError {
  return new InputError('BAD_ROW', `${place}: ${problem}${remedy}`);
}

/** Accounts for every line of a source, and remembers where each row came from. */
export class RowLedger implements LeftOut {
  blankLines = 0;
  otherLines = 0;
  badRows = 0;
  rowCount = 0;
  readonly badRowExamples: BadRow[] = [];
  readonly #onBadRows: ReadOptions['onBadRows'];
  /** Each file's first row, and the label that precedes its line numbers, such as `ratings.csv, line`. */
  readonly #files: { firstRow: number; label: string }[] = [];
  readonly #runs: LineRuns;
  #nextLine = -1;

  constructor(workspace: Workspace, onBadRows: ReadOptions['onBadRows']) {
    this.#runs = new LineRuns(workspace);
    this.#onBadRows = onBadRows;
  }

  startFile(label: string): void {
    this.#files.push({ firstRow: this.rowCount, label });
  }

  addRows(firstLine: number, count: number): void {
    if (firstLine !== this.#nextLine) this.#runs.start(this.rowCount, firstLine);
    this.rowCount += count;
    this.#nextLine = firstLine + count;
  }

  addBadRow(line: number, problem: string): void {
    const row = { place: `${this.#files.at(-1)?.label} ${line}`, problem };
    if (this.#onBadRows !== 'skip') throw badRowError(row);
    if (++this.badRows <= MAX_BAD_ROW_EXAMPLES) this.badRowExamples.push(row);
  }

  placeOf(index: number): string {
    const file = this.#files.findLast(({ firstRow }) => firstRow <= index);
    return `${file?.label} ${this.#runs.lineOf(index)}`;
  }
}
