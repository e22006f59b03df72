import { countRows, DerivedTables, rowBytes, sampledBytes, takeSample } from '@halfstep/interactions';
import type { SourceColumn, SourceTable, Workspace } from '@halfstep/tables';
import { profileColumn, profiledNumberSql, type ColumnProfile } from './profile-column.ts';

export interface TableProfile {
  readonly rows: number;
  readonly columns: readonly ColumnProfile[];
  /** Each pair of the first 30 non-constant numeric columns, over the rows with both, strongest first. */
  readonly correlations: readonly { readonly columns: readonly [string, string]; readonly pearson: number }[];
}

const MAX_CORRELATED_COLUMNS = 30;

/** Describes each column of any table, as plain JSON. */
export async function profileTable(workspace: Workspace, source: SourceTable): Promise<TableProfile> {
  return DerivedTables.use(workspace, async (tables) => {
    const sample = await takeSample(workspace, source);
    const rows = source.rowCount ?? (await countRows({ workspace, table: source.relation }));
    const bytes = rows * rowBytes(sampledBytes(sample, source.columns), false);
    // Each column takes several queries, so the source is copied to a table and parsed only once.
    const table = {
      ...source,
      relation: await tables.createLarge(
        'profiled',
        `FROM ${source.relation}`,
        bytes,
        `Inspecting ${source.name}`,
      ),
    };
    const columns: ColumnProfile[] = [];
    for (const column of table.columns) {
      columns.push(await profileColumn(workspace, table, column, sample(column.name)));
    }
    const varying = table.columns.filter((_, index) => (columns[index].numbers?.deviation ?? 0) > 0);
    return {
      rows,
      columns,
      correlations: await correlate(workspace, table, varying.slice(0, MAX_CORRELATED_COLUMNS)),
    };
  });
}

async function correlate(
  workspace: Workspace,
  table: SourceTable,
  columns: SourceColumn[],
): Promise<TableProfile['correlations']> {
  const pairs = columns.flatMap((_, second) => columns.slice(0, second).map((__, first) => [first, second]));
  if (pairs.length === 0) return [];
  const numbers = columns.map((column, index) => `${profiledNumberSql(table, column)} AS x${index}`);
  const [{ pearsons }] = await workspace.rows<{ pearsons: (number | null)[] }>(
    `SELECT [${pairs.map(([first, second]) => `corr(x${first}, x${second})`).join(', ')}] AS pearsons
     FROM (SELECT ${numbers.join(', ')} FROM ${table.relation})`,
  );
  return pairs
    .map(([first, second], index) => ({
      columns: [columns[first].name, columns[second].name] as const,
      pearson: pearsons[index] ?? NaN,
    }))
    .filter(({ pearson }) => Number.isFinite(pearson))
    .sort((a, b) => Math.abs(b.pearson) - Math.abs(a.pearson));
}
