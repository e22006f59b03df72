import {
  addColumnCounts,
  allRows,
  bothMasks,
  distinctEntries,
  emptyTop,
  selectRows,
  type SparseRows,
  type TopK,
} from '@halfstep/kernel';
import type { PagedRows, RowBlock } from '@halfstep/resources';
import { rankItems, topOfRanking } from './item-ranking.ts';
import type { FeedbackParams, Model } from './model.ts';
import { perModel } from './per-model.ts';
import { withinQuotas, type ListSearch, type QuotaSearch } from './quotas.ts';

type Trained = Pick<Model, 'history' | 'items' | 'params' | 'popularity'>;

/** Each user's distinct items rated above 0. */
export function likedRows(history: Required<SparseRows>): SparseRows {
  const { values } = history;
  return distinctEntries(history, (entry) => values[entry] > 0);
}

/** The distinct pairs that show interest. In implicit feedback a rating of 0 or less does not. */
export function positivePairs(
  history: Required<SparseRows>,
  { implicitPrefs }: Pick<FeedbackParams, 'implicitPrefs'>,
): SparseRows {
  return implicitPrefs ? likedRows(history) : distinctEntries(history);
}

/**
 * An item's popularity is the number of users who showed interest in it. The baseline of an evaluation, the
 * lists of cold users and the ranker's source of that name all count it here.
 */
export function countPopularity(model: Trained): Float32Array {
  return (
    model.popularity ??
    Float32Array.from(
      countItems(model.history, model.items.ids.size, (rows) => positivePairs(rows, model.params)),
    )
  );
}

/** How often each item is among the entries that `choose` takes from each block of a history. */
export function countItems(
  history: PagedRows,
  itemCount: number,
  choose = (rows: RowBlock): SparseRows => rows,
): Int32Array {
  const counts = new Int32Array(itemCount);
  for (const block of history.blocks()) addColumnCounts(choose(block), counts);
  return counts;
}

export const popularityRanking = perModel((model: Trained) => rankItems(countPopularity(model)));

export interface PopularSearch extends Omit<QuotaSearch, 'queries'> {
  /** A row for each list: the items to leave out of it, ascending. */
  readonly exclude: SparseRows;
}

/** The most popular of the items that the model may recommend, with their popularity. `k` is at most their number. */
export async function popularLists(
  model: Trained & Pick<Model, 'eligible' | 'quotas'>,
  { exclude, k, allowed, quotas = model.quotas }: PopularSearch,
): Promise<TopK> {
  const ranking = popularityRanking(model);
  const search: ListSearch = (queries, wanted) => [
    { queries, k: wanted.k, ...topOfRanking(ranking, { ...wanted, exclude: selectRows(exclude, queries) }) },
  ];
  const [queries, open] = [allRows(exclude.offsets.length - 1), bothMasks(model.eligible, allowed)];
  for await (const lists of withinQuotas(search, { queries, k, allowed: open, quotas })) return lists;
  return emptyTop(0, k);
}
