import {
  BestRows,
  emptyTop,
  loadKernel,
  rowOf,
  type SparseRows,
  type SparseTop,
  type TopK,
} from '@halfstep/kernel';
import { postingsOf, type TextIndex } from './bm25.ts';
import type { MoreLikeThisOptions } from './content-options.ts';
import { classicIdf } from './text-space.ts';

export interface ContentSearch {
  /** For each query, the items to find more like. They are never returned. */
  readonly liked: SparseRows;
  readonly k: number;
  readonly options: MoreLikeThisOptions;
  /** Other items that each query must not return. */
  readonly exclude?: SparseRows;
  /** A byte for each item; 0 leaves it out. */
  readonly allowed?: Uint8Array;
}

/** Lucene's "more like this": picks the liked items' most telling terms, and ranks items by BM25 on those. */
export function moreLikeThis(
  index: TextIndex,
  search: ContentSearch & { readonly extra?: SparseRows },
): SparseTop {
  const { liked, k, options, exclude, allowed, extra } = search;
  const queryCount = liked.offsets.length - 1;
  const chooser = new TermChooser(index, options);
  const offsets = new Int32Array(queryCount + 1);
  const minMatches = new Int32Array(queryCount);
  const left = { offsets: new Int32Array(queryCount + 1), items: [] as number[] };
  for (let query = 0; query < queryCount; query++) {
    const clauses = chooser.choose(rowOf(liked, query));
    offsets[query + 1] = offsets[query] + clauses;
    minMatches[query] = Math.floor((clauses * options.minimumShouldMatch) / 100);
    for (const rows of exclude ? [liked, exclude] : [liked]) {
      for (const item of rowOf(rows, query)) left.items.push(item);
    }
    left.offsets[query + 1] = left.items.length;
  }

  return loadKernel().sparseTopK({
    queries: { offsets, columns: Int32Array.from(chooser.terms), values: Float32Array.from(chooser.boosts) },
    index: postingsOf(index),
    width: index.offsets.length - 1,
    exclude: { offsets: left.offsets, columns: Int32Array.from(left.items) },
    k,
    allowed,
    minMatches,
    extra,
  });
}

/** Chooses each field's terms separately, by their count in the liked items times their rarity. */
class TermChooser {
  readonly terms: number[] = [];
  readonly boosts: number[] = [];
  readonly #index: TextIndex;
  readonly #options: MoreLikeThisOptions;
  readonly #counts: Float32Array;

  constructor(index: TextIndex, options: MoreLikeThisOptions) {
    this.#index = index;
    this.#options = options;
    this.#counts = new Float32Array(index.width[0]);
  }

  /** Appends one query's terms and boosts, and returns their number. */
  choose(liked: Int32Array): number {
    const { offsets, columns, values, termFields, keywordFields, postingOffsets } = this.#index;
    const { minTermFreq, minDocFreq, maxDocFreq = Infinity, maxQueryTerms } = this.#options;
    const counts = this.#counts;
    const chosen = Array.from(keywordFields, () => emptyTop(1, maxQueryTerms));
    const bestByField = chosen.map((top) => new BestRows(top, 0, maxQueryTerms));
    for (const item of liked) {
      for (let entry = offsets[item]; entry < offsets[item + 1]; entry++)
        counts[columns[entry]] += values[entry];
    }
    for (const item of liked) {
      for (let entry = offsets[item]; entry < offsets[item + 1]; entry++) {
        const term = columns[entry];
        const frequency = postingOffsets[term + 1] - postingOffsets[term];
        if (counts[term] >= minTermFreq && frequency >= minDocFreq && frequency <= maxDocFreq)
          bestByField[termFields[term]].offer(term, counts[term] * classicIdf(frequency, offsets.length - 1));
        counts[term] = 0;
      }
    }
    const before = this.terms.length;
    for (const best of bestByField) best.sort();
    for (const top of chosen) this.#append(top);
    return this.terms.length - before;
  }

  #append(chosen: TopK): void {
    const count = chosen.rows.findLastIndex((term) => term >= 0) + 1;
    for (let place = 0; place < count; place++) {
      this.terms.push(chosen.rows[place]);
      // Lucene measures boosts against the weakest term that it chose in the field.
      this.boosts.push(this.#options.boostTerms ? chosen.scores[place] / chosen.scores[count - 1] : 1);
    }
  }
}
