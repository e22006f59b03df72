import { twinOfId } from '../id-dictionary.ts';
import type { Interactions } from '../interactions.ts';

export interface MatchedIds {
  /** The entries, and the other spelling of each that the rows lack as written. */
  readonly ids: readonly string[];
  /** Entries that the rows lack in either spelling. */
  readonly unmatched: readonly string[];
}

/** Matches a list to the rows' ids by the rule of `IdDictionary.find`. */
export async function matchIds(
  { workspace, table }: Pick<Interactions, 'workspace' | 'table'>,
  role: 'user' | 'item',
  entries: readonly string[],
): Promise<MatchedIds> {
  const spellings = (id: string): string[] => [id, twinOfId(id) ?? id];
  const rows = await workspace.rows<{ id: string }>(
    `SELECT DISTINCT "${role}" AS id FROM ${table} WHERE "${role}" IN (SELECT unnest(from_json($1, '["VARCHAR"]')))`,
    [JSON.stringify(entries.flatMap(spellings))],
  );
  const present = new Set(rows.map(({ id }) => id));
  return {
    ids: [...new Set(entries.flatMap((id) => (present.has(id) ? id : spellings(id))))],
    unmatched: entries.filter((id) => !spellings(id).some((spelling) => present.has(spelling))),
  };
}
