import { formatCount, quoteValue } from '@halfstep/errors';
import { streamChunks } from '../chunk-stream.ts';
import { type IdDictionary, compareIds, idOrderSql } from '../id-dictionary.ts';
import type { Workspace } from '../workspace.ts';

/** Names for users or items, kept apart from any dictionary, as cleaning and splitting change those. */
export interface Labels {
  readonly workspace: Workspace;
  /** Has the text columns `id` and `label`, and one row an id. */
  readonly table: string;
  readonly count: number;
  /** Ids that came with more than one label. */
  readonly conflicts: number;
}

/** From a query for `id` and `label`. Of an id's labels the commonest wins, then the first in byte order. */
export async function collectLabels(workspace: Workspace, query: string): Promise<Labels> {
  const table = workspace.tableName('labels');
  await workspace.run(`CREATE TABLE ${table} AS
    SELECT id, arg_min(label, (-uses, label)) AS label, count(*) > 1 AS isDisputed FROM (
      SELECT id, label, count(*) AS uses FROM (${query}) WHERE id IS NOT NULL AND label IS NOT NULL GROUP BY ALL
    ) GROUP BY id`);
  const [counts] = await workspace.rows<{ count: number; conflicts: number }>(
    `SELECT count(*)::DOUBLE AS count, count(*) FILTER (isDisputed)::DOUBLE AS conflicts FROM ${table}`,
  );
  return { workspace, table, ...counts };
}

export function conflictWarnings({ conflicts }: Labels, column: string, source: string): string[] {
  if (conflicts === 0) return [];
  return [
    `${formatCount(conflicts)} ${conflicts === 1 ? 'id has' : 'ids have'} more than one ${quoteValue(column)} in ${source}. The commonest was kept.`,
  ];
}

/** Each id's label by dense index, or null. Ids match as in `IdDictionary.find`. */
export async function labelsFor({ workspace, table }: Labels, ids: IdDictionary): Promise<(string | null)[]> {
  const labels = new Array<string | null>(ids.size).fill(null);
  // In the dictionary's order each id is found at or just after the last, which spares most searches.
  let next = 0;
  await streamChunks(workspace, `SELECT id, label FROM ${table} ORDER BY ${idOrderSql('id')}`, (chunk) => {
    const texts = chunk.strings(1);
    chunk.strings(0).forEach((id, row) => {
      while (next < ids.size && ids.id(next) !== id && compareIds(ids.id(next), id) < 0) next++;
      if (next < ids.size && ids.id(next) === id) {
        labels[next++] = texts[row];
        return;
      }
      const index = ids.find(id);
      if (index >= 0) labels[index] ??= texts[row];
    });
    return true;
  });
  return labels;
}
