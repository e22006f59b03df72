import { columnCounts, distinctEntries, type SparseRows } from '@halfstep/kernel';
import { rankItems } from './item-ranking.ts';
import type { Model } from './model.ts';
import { perModel } from './per-model.ts';

type Trained = Pick<Model, 'history' | 'items' | 'params'>;

/** Each user's distinct items rated above 0. */
export function likedRows(history: Required<SparseRows>): SparseRows {
  return distinctEntries(history, (entry) => history.values[entry] > 0);
}

/** The distinct pairs that show interest. In implicit feedback a rating of 0 or less does not. */
export function positivePairs({ history, params }: Trained): SparseRows {
  return params.implicitPrefs ? likedRows(history) : distinctEntries(history);
}

/**
 * An item's popularity is the number of users who showed interest in it. The baseline of an evaluation, the
 * lists of cold users and the ranker's source of that name all count it here.
 */
export function countPopularity(model: Trained): Float32Array {
  return columnCounts(positivePairs(model), model.items.ids.size);
}

export const popularityRanking = perModel((model: Trained) => rankItems(countPopularity(model)));
