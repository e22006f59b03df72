import {
  isUsualName,
  listColumns,
  USUAL_LABEL_NAMES,
  withTable,
  type Detected,
  type ReadOptions,
  type Side,
  type Source,
  type SourceTable,
  type Workspace,
} from '@halfstep/tables';
import { findColumn, withUsualName, type ChosenColumn } from '../load/choose-columns.ts';
import { chooseIdColumn, type IdColumnOptions } from '../load/id-column.ts';
import { idSql } from '../load/id-sql.ts';
import type { ReportedColumn } from '../load/load-report.ts';
import { collectLabels, conflictWarnings, type LabelTable } from './label-table.ts';

export interface LabelOptions extends Omit<ReadOptions, 'expectedColumns' | 'pickColumns'>, IdColumnOptions {
  readonly source: Source;
  readonly labelCol?: string | number;
}

export interface LabelReport {
  readonly source: string;
  readonly detected: Detected;
  /** `label` is absent if no column holds names, as a table may be given only for its other columns. */
  readonly columns: { readonly id: ReportedColumn; readonly label?: ReportedColumn };
  /** `blank` rows lack an id or a label. `bad` ones, which `read` includes, were skipped as unreadable. */
  readonly rows: { readonly read: number; readonly blank: number; readonly bad: number };
  readonly labelledIds: number;
  readonly idsWithSeveralLabels: number;
  readonly warnings: readonly string[];
}

/** Reads the names in a table of users or items. `labelsFor` then lines them up with a dictionary. */
export async function loadLabels(
  workspace: Workspace,
  options: LabelOptions,
  side: Side,
): Promise<{ labels: LabelTable; report: LabelReport }> {
  const expectedColumns = [options.idCol, options.preferredIdCol, options.labelCol].filter(
    (name) => typeof name === 'string',
  );
  return withTable(workspace, options.source, { ...options, expectedColumns }, async (table) => {
    const id = chooseIdColumn(table, side, options);
    const label = chooseLabelColumn(table, side, id, options.labelCol);
    const query = `SELECT ${idSql(id)} AS id, ${label ? idSql(label) : 'NULL::VARCHAR'} AS label FROM ${table.relation}`;
    const labels = await collectLabels(workspace, query);
    const [{ read, blank }] = await workspace.rows<{ read: number; blank: number }>(
      `SELECT count(*)::DOUBLE AS read, count(*) FILTER (id IS NULL OR label IS NULL)::DOUBLE AS blank FROM (${query})`,
    );
    const bad = table.leftOut?.badRows ?? 0;
    const reported = ({ name, chosenBy }: ChosenColumn): ReportedColumn => ({ name, chosenBy });
    const warnings = label
      ? conflictWarnings(labels, label.name, table.name)
      : [
          `No names were read from ${table.name}, whose columns are ${listColumns(table.columns.map(({ name }) => name))}. To show names, choose one with ${side}.labelCol.`,
        ];
    const report: LabelReport = {
      source: table.name,
      detected: table.detected,
      columns: { id: reported(id), ...(label && { label: reported(label) }) },
      rows: { read: read + bad, blank, bad },
      labelledIds: labels.count,
      idsWithSeveralLabels: labels.conflicts,
      warnings: [...(table.warnings ?? []), ...warnings],
    };
    return { labels, report };
  });
}

function chooseLabelColumn(
  table: SourceTable,
  side: Side,
  id: ChosenColumn,
  wanted: string | number | undefined,
): ChosenColumn | undefined {
  if (wanted !== undefined) return { ...findColumn(table, wanted, `${side}.labelCol`), chosenBy: 'option' };
  const free = table.columns.filter(({ name }) => name !== id.name);
  const named = withUsualName(USUAL_LABEL_NAMES[side], free);
  if (named.length === 1) return { ...named[0], chosenBy: 'name' };
  // A single other column is taken for the label, unless its name has another known meaning, like `genres`.
  const isEvident =
    table.detected.header === false ? free.length > 0 : free.length === 1 && !isUsualName(free[0].name);
  return isEvident ? { ...free[0], chosenBy: 'position' } : undefined;
}
