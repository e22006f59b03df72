import type { Session } from '@halfstep/executor';
import { Labels, labelsFor, type IdDictionary, type LabelTable } from '@halfstep/interactions';
import { countItems, historyAmong, type Model, type Vocabulary } from '@halfstep/model';
import {
  catalogueIds,
  contentColumns,
  corpusOf,
  eligibleItems,
  profileAsOf,
  type ProfileTable,
} from '@halfstep/ranker';
import { countTerms, type TermCounts } from '@halfstep/search';
import { Facet, type Catalogue } from '@halfstep/serving';
import { facetColumns } from './item-table.ts';
import { findLookalikes } from './lookalikes.ts';

export interface CatalogueOptions {
  /** The names of the items, where they are not those that the model has. */
  readonly labels?: LabelTable;
  /** If present, the table says what is on offer: items that it lacks go, and new ones join, but for these. */
  readonly dropped?: ReadonlySet<string>;
  /** What `__cutoff` is, in milliseconds since 1970. */
  readonly cutoff: number | undefined;
  /** Columns to make facets of, whatever their role. */
  readonly facets: readonly string[];
  /** Whether the table was read after the fit, so that nothing which the model made of it still holds. */
  readonly isRefresh?: boolean;
  /** Spares the work on text, where no new item needs it. */
  readonly skipsText?: boolean;
  readonly session?: Session;
  readonly signal?: AbortSignal;
}

/** What the table says of the model's items, and how many of those with rows it has and lacks. */
export async function buildCatalogue(
  model: Model,
  table: ProfileTable,
  options: CatalogueOptions,
): Promise<{ catalogue: Catalogue; listed: number; unlisted: number }> {
  const { dropped, cutoff, isRefresh, session, signal } = options;
  const trained = model.vectors ?? model;
  const ids = dropped ? catalogueIds(model.items.ids, table, dropped) : model.items.ids;
  const items = { ids, labels: await labelsOf(ids, model.items, options) };
  const trainedRows = ids.indicesIn(trained.items.ids);
  // Counting takes a pass over every rating, so it is done only for SQL that asks.
  const counts = /__count/i.test(JSON.stringify([table.where, table.derive]))
    ? countItems(historyAmong(trained, items), ids.size)
    : trainedRows.map((row) => Number(row >= 0));
  const profile = await profileAsOf(table, { ids, counts, cutoff, signal });

  const hasContent = contentColumns(table.roles).length > 0;
  const own: Pick<Model, 'terms' | 'eligible'> = isRefresh ? {} : model;
  const wantsTerms = hasContent && !own.terms && (!options.skipsText || dropped);
  const terms = wantsTerms
    ? await countTerms(corpusOf({ ...profile, roles: table.roles }, ids.size))
    : undefined;
  const allTerms = (terms ?? own.terms) as TermCounts | undefined;
  const columns = new Map([...profile.frame.columns, ...profile.facets.columns]);
  const names = new Set(facetColumns(table, options.facets));
  const eligible = own.eligible ?? eligibleItems(counts, profile, hasContent);
  const unlisted = profile.listed.filter((isListed, item) => !isListed && trainedRows[item] >= 0).length;
  return {
    catalogue: {
      items,
      eligible: dropped ? eligible.map((byte, item) => byte & profile.listed[item]) : eligible,
      terms,
      lookalikes: dropped && allTerms && (await findLookalikes(allTerms, trainedRows, session)),
      facets: [...columns].flatMap(([name, column]) =>
        names.has(name) ? [Facet.of(name, column, ids.size)] : [],
      ),
    },
    listed: trained.items.ids.size - unlisted,
    unlisted,
  };
}

async function labelsOf(
  ids: IdDictionary,
  known: Vocabulary,
  { labels, isRefresh }: CatalogueOptions,
): Promise<Labels | undefined> {
  const isSame = ids.size === known.ids.size;
  const read = labels && (isRefresh || !isSame) ? await labelsFor(labels, ids) : undefined;
  if (!read && (isSame || !known.labels)) return known.labels;
  // An item that has left the table keeps its name, which a history or a list may still give.
  return Labels.of(
    Array.from(ids.indicesIn(known.ids), (row, item) => read?.[item] ?? known.labels?.get(row)),
  );
}
