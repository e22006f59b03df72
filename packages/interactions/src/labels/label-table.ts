import { formatCount, quoteValue } from '@halfstep/errors';
import { streamChunks, type Workspace } from '@halfstep/tables';
import { compareIds, idOrderSql, type IdDictionary } from '../ids/id-dictionary.ts';
import { withoutPointZeroSql } from '../ids/twin-ids.ts';

/** Names for users or items. They are keyed by id, since cleaning and splitting change dense indices. */
export interface LabelTable {
  readonly workspace: Workspace;
  /** Has the text columns `id` and `label`, and one row an id. */
  readonly table: string;
  readonly count: number;
  /** Ids that came with more than one label. */
  readonly conflicts: number;
}

/** Stores a query's `id` and `label`. Of an id's labels the commonest wins, then the first in byte order. */
export async function collectLabels(workspace: Workspace, query: string): Promise<LabelTable> {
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

export function conflictWarnings({ conflicts }: LabelTable, column: string, source: string): string[] {
  if (conflicts === 0) return [];
  return [
    `${formatCount(conflicts)} ${conflicts === 1 ? 'id has' : 'ids have'} more than one ${quoteValue(column)} in ${source}. The commonest was kept.`,
  ];
}

export interface LabelMatch {
  /** Distinct ids in the interactions, and how many of them have a label. */
  readonly ids: number;
  readonly named: number;
  /** An id without a label and an id with one, so that a message can show how their spellings differ. */
  readonly examples: { readonly unnamed?: string; readonly labelled?: string };
}

/** Counts the ids that have a label. `ids` is a dictionary, or a query whose column `id` may repeat. */
export async function matchLabels(labels: LabelTable, ids: IdDictionary | string): Promise<LabelMatch> {
  const { workspace, table } = labels;
  const [{ id: labelled }] = await workspace.rows<{ id: string | null }>(
    `SELECT min(id) AS id FROM ${table}`,
  );
  const matchOf = (count: number, named: number, unnamed?: string): LabelMatch => ({
    ids: count,
    named,
    examples: { unnamed, labelled: labelled ?? undefined },
  });
  if (typeof ids !== 'string') {
    const names = await labelsFor(labels, ids);
    const unnamed = names.indexOf(null);
    const named = names.filter((name) => name !== null).length;
    return matchOf(ids.size, named, unnamed < 0 ? undefined : ids.id(unnamed));
  }
  const whole = withoutPointZeroSql('id');
  const [found] = await workspace.rows<{ count: number; named: number; unnamed: string | null }>(
    `SELECT count(*)::DOUBLE AS count, count(*) FILTER (isNamed)::DOUBLE AS named, min(id) FILTER (NOT isNamed) AS unnamed
     FROM (SELECT id, ${whole} IN (SELECT ${whole} FROM ${table}) AS isNamed FROM (SELECT DISTINCT id FROM (${ids})))`,
  );
  return matchOf(found.count, found.named, found.unnamed ?? undefined);
}

/** Each id's label by dense index, or null. Ids match as in `IdDictionary.find`. */
export async function labelsFor(
  { workspace, table }: LabelTable,
  ids: IdDictionary,
): Promise<(string | null)[]> {
  const labels = new Array<string | null>(ids.size).fill(null);
  // The labels come sorted like the dictionary, so a merge finds most ids without a binary search.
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
