import { InputError } from '@halfstep/errors';
import {
  badRowError,
  plainName,
  streamChunks,
  USUAL_ID_NAMES,
  withTable,
  type ReadOptions,
  type Side,
  type SourceTable,
  type Workspace,
} from '@halfstep/tables';
import { chooseIdColumn } from './id-column.ts';
import { idSql } from './id-sql.ts';
import { looksLikeNumbers, takeSample } from './sample.ts';

export interface IdListOptions {
  /** Whose ids these are, which decides the column of a table. `items` by default. */
  readonly side?: Side;
  readonly preferredIdCol?: string;
}

/** A delimiter that no id holds, so that each line is one value. */
const WHOLE_LINES: ReadOptions = { delimiter: '\x01', header: false };

/** The distinct ids of a file, in order: one a line, or a table's id column. An empty file has none. */
export async function readIdList(
  workspace: Workspace,
  path: string,
  { side = 'items', preferredIdCol }: IdListOptions = {},
): Promise<string[]> {
  const expectedColumns = preferredIdCol === undefined ? [] : [preferredIdCol];
  const readIds = async (table: SourceTable): Promise<string[]> => {
    if (table.leftOut?.badRows) throw badRowError(table.leftOut.badRowExamples[0], ' Correct the list.');
    const column = chooseIdColumn(
      table,
      side,
      { preferredIdCol },
      'Name that column "id", or list one id a line.',
    );
    const ids = new Set<string>();
    const sql = `FROM (SELECT ${idSql(column)} AS id FROM ${table.relation}) WHERE id IS NOT NULL`;
    await streamChunks(workspace, sql, (chunk) => {
      for (const id of chunk.strings(0)) ids.add(id);
      return true;
    });
    return [...ids];
  };
  try {
    const ids = await withTable(workspace, path, { expectedColumns, onBadRows: 'skip' }, async (table) => {
      if (await isTable(workspace, table)) return readIds(table);
      return undefined;
    });
    if (ids) return ids;
    const lines = await withTable(workspace, path, { ...WHOLE_LINES, onBadRows: 'skip' }, readIds);
    const headers = [...USUAL_ID_NAMES[side].flat(), 'ids', side, ...expectedColumns.map(plainName)];
    return lines.length > 0 && headers.includes(plainName(lines[0])) ? lines.slice(1) : lines;
  } catch (error) {
    if (error instanceof InputError && error.code === 'EMPTY_INPUT') return [];
    throw error;
  }
}

/** Tells a table from a list of ids. Ids may hold spaces and commas, so those alone do not prove a table. */
async function isTable(workspace: Workspace, table: SourceTable): Promise<boolean> {
  const { format, delimiter = '', header } = table.detected;
  if (format !== 'csv') return true;
  if (table.columns.length === 1 || delimiter === ' ') return false;
  if (header) return true;
  const firstColumn = (await takeSample(workspace, table))(table.columns[0].name);
  if (firstColumn.length === 1 && looksLikeNumbers(firstColumn)) {
    throw new InputError(
      'AMBIGUOUS_COLUMNS',
      `The one line of ${table.name} could be several ids, or a row of a table. List one id a line.`,
    );
  }
  return !',;'.includes(delimiter) || (looksLikeNumbers(firstColumn) && !table.leftOut?.badRows);
}
