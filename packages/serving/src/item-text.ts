import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import { readTable, type ListColumn, type TextColumn } from '@halfstep/features';
import { chooseIdColumn, findColumn, type IdDictionary } from '@halfstep/interactions';
import type { Corpus, TextField } from '@halfstep/search';
import { withTable, type ReadOptions, type Source, type Workspace } from '@halfstep/tables';

/** A table that describes items. An item may have several rows, as in a table of tags. */
export interface ItemText extends Pick<ReadOptions, 'delimiter' | 'header' | 'encoding'> {
  readonly source: Source;
  readonly idCol?: string | number;
  /** Columns of prose or names, which are split into words. */
  readonly text?: readonly string[];
  /** Columns of categories or comma-separated tags, which match as they are written. */
  readonly keywords?: readonly string[];
}

/** The text of `ids`. `preferredIdCol` is tried before the usual names of an id column. */
export function readCorpus(
  workspace: Workspace,
  options: ItemText & { readonly preferredIdCol?: string },
  ids: IdDictionary,
): Promise<{ corpus: Corpus; warnings: string[] }> {
  const { source, idCol, text = [], keywords = [], delimiter, header, encoding } = options;
  const expectedColumns = [idCol, ...text, ...keywords].filter((name) => typeof name === 'string');
  return withTable(workspace, source, { delimiter, header, encoding, expectedColumns }, async (table) => {
    const id = chooseIdColumn(table, 'items', options, 'Choose one with --id-col or idCol.');
    const wanted = [
      ...text.map((name) => ({ column: findColumn(table, name, 'text'), kind: 'text' as const })),
      ...keywords.map((name) => ({ column: findColumn(table, name, 'keywords'), kind: 'keyword' as const })),
    ];
    if (wanted.length === 0) {
      const names = table.columns.map(({ name }) => quoteValue(name)).join(', ');
      throw new InputError(
        'MISSING_COLUMN',
        `Name the text or keywords columns of ${table.name}. It has ${names}.`,
      );
    }
    const cellsOf = async (column: (typeof table.columns)[number], kind: 'text' | 'list'): Promise<Cells> => {
      const [[, read]] = await readTable(
        workspace,
        { ...table, columns: [column] },
        { kinds: { [column.name]: kind } },
      );
      return (read as TextColumn | ListColumn).values;
    };
    const names = await cellsOf(id, 'text');
    const items = Int32Array.from(names, (name) => (typeof name === 'string' ? ids.find(name) : -1));
    const fields: TextField[] = [];
    for (const { column, kind } of wanted) {
      const cells = await cellsOf(column, kind === 'text' ? 'text' : 'list');
      fields.push({ name: column.name, kind, values: byItem(cells, items, ids.size) });
    }
    const warnings = matchWarnings(items, ids, `the column ${quoteValue(id.name)} of ${table.name}`);
    return { corpus: { size: ids.size, fields }, warnings: [...(table.warnings ?? []), ...warnings] };
  });
}

type Cells = readonly (string | readonly string[] | null)[];

/** An item's several values are sorted, so that the order of the rows does not matter. */
function byItem(cells: Cells, items: Int32Array, size: number): Cells {
  const values = new Array<Cells[number]>(size).fill(null);
  const several = new Map<number, Cells[number][]>();
  items.forEach((item, row) => {
    if (item < 0 || cells[row] === null) return;
    if (values[item] === null) values[item] = cells[row];
    else if (several.get(item)?.push(cells[row]) === undefined) several.set(item, [values[item], cells[row]]);
  });
  for (const [item, all] of several) values[item] = (all.flat() as string[]).sort();
  return values;
}

function matchWarnings(items: Int32Array, ids: IdDictionary, place: string): string[] {
  const matched = items.filter((item) => item >= 0);
  if (matched.length === 0) {
    throw new InputError(
      'NO_MATCHING_IDS',
      `No id in ${place} is an item of the model, whose ids look like ${quoteValue(ids.id(0))}. Choose the id column with --id-col or idCol.`,
    );
  }
  const counts = {
    [`Rows left out, as ${place} is blank or not an item of the model`]: items.length - matched.length,
    [`Items with no text, as they are not in ${place}`]: ids.size - new Set(matched).size,
  };
  return Object.entries(counts).flatMap(([what, count]) =>
    count > 0 ? [`${what}: ${formatCount(count)}.`] : [],
  );
}
