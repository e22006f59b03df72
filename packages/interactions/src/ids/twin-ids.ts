import { formatCount, quoteValue } from '@halfstep/errors';
import type { Workspace } from '@halfstep/tables';

/**
 * The other spelling of a whole number: `17850.0` for `17850`, and the reverse. A data frame adds the `.0` in a
 * file whose column has gaps, and not in the next day's, which has none. So one customer is spelled both ways.
 */
export function twinOfId(id: string): string | undefined {
  const whole = /^(-?\d+)(\.0)?$/.exec(id)?.[1];
  return whole === id ? `${id}.0` : whole;
}

export function hasPointZero(id: string): boolean {
  return id.endsWith('.0') && twinOfId(id) !== undefined;
}

/** SQL that turns `17.0` into `17`, so that both spellings of a whole number compare equal. */
export function withoutPointZeroSql(id: string): string {
  return String.raw`regexp_replace(${id}, '^(-?\d+)\.0$', '\1')`;
}

export interface MatchedIds {
  /** The list's entries. One that no row holds as written is followed by its other spelling. */
  readonly ids: readonly string[];
  /** Entries that the rows lack in either spelling. */
  readonly unmatched: readonly string[];
}

/** Finds a list's entries among the rows' ids. Failing an exact match, `17` and `17.0` match each other. */
export async function matchIds(
  { workspace, table }: { readonly workspace: Workspace; readonly table: string },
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

/** Warns of a source that holds both `17` and `17.0`. They stay separate ids, as that may be intended. */
export async function twinIdWarnings(
  workspace: Workspace,
  table: string,
  role: 'user' | 'item',
  column: string,
): Promise<string[]> {
  const twins = await workspace.rows<{ id: string; count: number }>(
    `SELECT min(id) AS id, count(*)::DOUBLE AS count FROM (SELECT DISTINCT left("${role}", -2) AS id FROM ${table} WHERE suffix("${role}", '.0'))
     WHERE id IN (SELECT "${role}" FROM ${table}) HAVING count(*) > 0`,
  );
  return twins.map(
    ({ id, count }) =>
      `The column ${quoteValue(column)} spells ${formatCount(count)} of its ids in two ways, such as ${quoteValue(id)} and ${quoteValue(`${id}.0`)}, ` +
      `which were kept as different ${role}s. If they are the same, export the ids as text or as whole numbers.`,
  );
}
