import { sqlString, Workspace } from '../../tables/src/index.ts';

/**
 * Writes a table for the items of some interactions. Its values are drawn by the item's id alone, and its words with
 * Zipf's frequencies: they cost what real ones do and tell nothing. `more` adds columns, as SQL over `item`.
 */
export async function writeItemTable(interactions: string, path: string, more = ''): Promise<void> {
  const word = (salt: string, count: number): string =>
    `'w' || floor(pow(${count}, hash(item, ${salt}) % 1000000 / 1e6))::INT`;
  await Workspace.use({}, (workspace) =>
    workspace.run(
      `COPY (
         SELECT item, ${word('-1', 200)} AS language,
           array_to_string([${word('n', 50_000)} FOR n IN range(4 + (hash(item) % 13)::INT)], ' ') AS description ${more}
         FROM (SELECT DISTINCT item FROM read_csv($1)) ORDER BY item
       ) TO ${sqlString(path)}`,
      [interactions],
    ),
  );
}
