import { InputError } from '@halfstep/errors';
import { listColumns, USUAL_ID_NAMES, type Side, type SourceTable } from '@halfstep/tables';
import { columnNamed, findColumn, withUsualName, type ChosenColumn } from './choose-columns.ts';

export interface IdColumnOptions {
  readonly idCol?: string | number;
  /** Used if the table has it and `idCol` is absent, such as the interactions' name for the same ids. */
  readonly preferredIdCol?: string;
}

/** The id column of a table of users or items. `remedy` says how the user can name it. */
export function chooseIdColumn(
  table: SourceTable,
  side: Side,
  { idCol, preferredIdCol }: IdColumnOptions,
  remedy = `Choose one with ${side}.idCol.`,
): ChosenColumn {
  const { columns, detected } = table;
  if (idCol !== undefined) return { ...findColumn(table, idCol, `${side}.idCol`), chosenBy: 'option' };
  if (detected.header === false || columns.length === 1) return { ...columns[0], chosenBy: 'position' };
  const preferred = columnNamed(columns, preferredIdCol);
  const found = preferred ? [preferred] : withUsualName(USUAL_ID_NAMES[side], columns);
  if (found.length === 1) return { ...found[0], chosenBy: 'name' };
  throw new InputError(
    found.length > 1 ? 'AMBIGUOUS_COLUMNS' : 'MISSING_COLUMN',
    `Cannot tell which column of ${table.name} holds the ids of the ${side}. The columns are ${listColumns(columns.map(({ name }) => name))}. ${remedy}`,
  );
}
