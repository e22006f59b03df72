import {
  checkArgument,
  checkParams,
  closestName,
  formatCount,
  InputError,
  mustBe,
  quoteValue,
} from '@halfstep/errors';
import { openTable, Workspace, type Source } from '@halfstep/tables';
import { z } from 'zod';
import { cellAt, toColumn, type Cell } from './cells.ts';
import {
  isColumn,
  isVector,
  lengthOf,
  takeRows,
  type ColumnKind,
  type ColumnOf,
  type FrameColumn,
} from './columns.ts';
import { readOptionsSchema } from './read-options.ts';
import { checkKinds, readTable, type ColumnKinds, type FrameReadOptions } from './read-table.ts';

const nameRule = z.string();
const rowsRule = mustBe('an array of rows', Array.isArray);
const keepRule = mustBe("a function of a row's index", (given) => typeof given === 'function');
const columnRule = mustBe(
  "{ kind, values }, such as { kind: 'number', values: Float64Array.of(1, 2) }",
  isColumn,
);

/** A table in memory, stored by column. It never changes: methods give new frames that share its columns. */
export class Frame {
  readonly rowCount: number;
  readonly columns: ReadonlyMap<string, FrameColumn>;
  /** The reader's guesses and skipped rows. Only a frame that comes straight from `read` has any. */
  readonly warnings: readonly string[];

  constructor(columns: Iterable<readonly [string, FrameColumn]>, warnings: readonly string[] = []) {
    const pairs = Symbol.iterator in Object(columns) ? [...columns] : undefined;
    if (!pairs?.every((pair) => Array.isArray(pair)))
      throw new InputError(
        'BAD_COLUMN',
        'new Frame takes [name, column] pairs. For rows, use Frame.fromRows(rows).',
      );
    for (const [name, column] of pairs) {
      checkName(name);
      checkArgument(`The column ${quoteValue(name)}`, column, columnRule, 'BAD_COLUMN');
    }
    this.columns = new Map(pairs);
    this.warnings = warnings;
    const [first] = this.columns.values();
    this.rowCount = first ? lengthOf(first) : 0;
    for (const [name, column] of this.columns) {
      if (lengthOf(column) === this.rowCount) continue;
      throw new InputError(
        'BAD_COLUMN',
        `The column ${quoteValue(name)} has ${formatCount(lengthOf(column))} rows, and the frame has ${formatCount(this.rowCount)}.`,
      );
    }
  }

  /** Each column's kind comes from its values, unless `kinds` gives it. */
  static fromRows(rows: readonly object[], kinds: ColumnKinds = {}): Frame {
    checkArgument('Frame.fromRows: the first argument', rows, rowsRule, 'BAD_VALUE');
    checkKinds(kinds);
    const names = new Set<string>();
    rows.forEach((row, index) => {
      if (typeof row !== 'object' || row === null || Array.isArray(row))
        throw new InputError(
          'BAD_VALUE',
          `Row ${formatCount(index + 1)} is not an object with a key for each column.`,
        );
      for (const name of Object.keys(row)) names.add(name);
    });
    const own = <T>(record: object, name: string): T | undefined =>
      Object.hasOwn(record, name) ? (record as Record<string, T>)[name] : undefined;
    return new Frame(
      [...new Set([...names, ...Object.keys(kinds)])].map((name) => {
        const cells = rows.map((row) => own(row, name));
        return [name, toColumn(name, cells, own<ColumnKind>(kinds, name))];
      }),
    );
  }

  /** Reads a file, glob, folder, MySQL table or Arrow table. Text stays text unless `kinds` says otherwise. */
  static async read(source: Source, options: FrameReadOptions = {}): Promise<Frame> {
    checkSource('Frame.read', source);
    checkParams('Frame.read', readOptionsSchema, options);
    const { kinds, listSeparator, timeFormat, signal, ...readOptions } = options ?? {};
    return Workspace.use({ signal }, async (workspace) => {
      const table = await openTable(workspace, source, readOptions);
      const columns = await readTable(workspace, table, {
        kinds,
        listSeparator,
        timeFormat,
        decimal: readOptions.decimal,
      });
      const { badRows = 0, badRowExamples: [bad] = [] } = table.leftOut ?? {};
      const dropped = bad
        ? [`Bad rows left out: ${formatCount(badRows)}. The first is ${bad.place}: ${bad.problem}`]
        : [];
      return new Frame(columns, [...(table.warnings ?? []), ...dropped]);
    });
  }

  /**
   * Gives a column, which must be of one of `kinds` if any are given. A column that holds only nulls is
   * converted to the first of `kinds`, unless that is a vector.
   */
  column<Kind extends ColumnKind = ColumnKind>(name: string, ...kinds: Kind[]): ColumnOf<Kind> {
    checkName(name);
    const column = this.columns.get(name);
    if (!column) {
      const near = closestName(name, this.columns.keys());
      const names = [...this.columns.keys()].slice(0, 30).map(quoteValue).join(', ');
      throw new InputError(
        'UNKNOWN_COLUMN',
        `The frame has no column ${quoteValue(name)}. ${near ? `Did you mean ${quoteValue(near)}?` : `It has ${names || 'none'}.`}`,
      );
    }
    if (kinds.length === 0 || kinds.includes(column.kind as Kind)) return column as ColumnOf<Kind>;
    const wantsVector = kinds[0] === 'dense' || kinds[0] === 'sparse';
    if (
      !wantsVector &&
      !isVector(column) &&
      [...column.values].every((value) => value === null || Number.isNaN(value))
    )
      return toColumn(name, new Array(this.rowCount).fill(null), kinds[0]) as ColumnOf<Kind>;
    const remedy = wantsVector
      ? 'Make a vector with VectorAssembler.'
      : 'Give its kind in `kinds` when making the frame, or convert it in an earlier stage.';
    throw new InputError(
      'BAD_COLUMN_TYPE',
      `The column ${quoteValue(name)} is ${column.kind}, where ${kinds.join(' or ')} is needed. ${remedy}`,
    );
  }

  /** Adds a column, or replaces the one of that name. */
  with(name: string, column: FrameColumn): Frame {
    return new Frame([...this.columns, [name, column]]);
  }

  select(...names: string[]): Frame {
    if (Array.isArray(names[0]))
      throw new InputError(
        'BAD_COLUMN',
        'select takes names one by one, not an array. Write select(...names).',
      );
    return new Frame(names.map((name) => [name, this.column(name)]));
  }

  /** The rows whose index, from 0, `keep` accepts. */
  filter(keep: (row: number) => boolean): Frame {
    checkArgument('filter: the argument', keep, keepRule);
    const rows: number[] = [];
    for (let row = 0; row < this.rowCount; row++) if (keep(row)) rows.push(row);
    if (rows.length === this.rowCount) return this;
    return new Frame([...this.columns].map(([name, column]) => [name, takeRows(column, rows)]));
  }

  toRows(): Record<string, Cell>[] {
    const columns = [...this.columns];
    return Array.from({ length: this.rowCount }, (_, row) =>
      Object.fromEntries(columns.map(([name, column]) => [name, cellAt(column, row)])),
    );
  }
}

function checkName(name: unknown): void {
  checkArgument("A column's name", name, nameRule, 'BAD_COLUMN');
}

/** Refuses an object that is not a source, such as a Frame. The reader would call it "[object Object]". */
export function checkSource(method: string, source: unknown): void {
  if (typeof source !== 'object' || source === null) return;
  const remedy = source instanceof Frame ? '. Pass frame.toRows()' : '';
  const rule = mustBe<object>(
    `a path, an array of rows or an Arrow table${remedy}`,
    (given) => Array.isArray(given) || 'batches' in given,
  );
  checkArgument(`${method}: the source`, source, rule, 'UNSUPPORTED_SOURCE');
}
