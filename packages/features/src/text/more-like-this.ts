import { loadKernel, rowOf, type SparseRows, type SparseTop } from '@halfstep/kernel';
import { BestOf, emptyTop } from '../similarity/best-of.ts';
import { weightedRows } from '../similarity/weighted-rows.ts';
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
  const terms = { offsets, columns: Int32Array.from(chooser.terms) };
  return loadKernel().sparseTopK({
    queries: weightedRows(terms, index.width[0], Float32Array.from(chooser.boosts)),
    index: postingsOf(index),
    exclude: { offsets: left.offsets, columns: Int32Array.from(left.items) },
    k,
    allowed,
    minMatches,
    extra,
  });
}

/** Chooses in each field on its own, by count in the liked items × rarity. */
class TermChooser {
  readonly terms: number[] = [];
  readonly boosts: number[] = [];
  readonly #index: TextIndex;
  readonly #options: MoreLikeThisOptions;
  readonly #counts: Float32Array;
  readonly #bestByField: BestOf[];

  constructor(index: TextIndex, options: MoreLikeThisOptions) {
    this.#index = index;
    this.#options = options;
    this.#counts = new Float32Array(index.width[0]);
    this.#bestByField = Array.from(index.keywordFields, () => new BestOf(options.maxQueryTerms));
  }

  /** Appends one query's terms and boosts, and returns their number. */
  choose(liked: Int32Array): number {
    const { offsets, columns, values, termFields, postingOffsets } = this.#index;
    const { minTermFreq, minDocFreq, maxDocFreq = Infinity } = this.#options;
    const counts = this.#counts;
    for (const item of liked) {
      for (let entry = offsets[item]; entry < offsets[item + 1]; entry++)
        counts[columns[entry]] += values[entry];
    }
    for (const item of liked) {
      for (let entry = offsets[item]; entry < offsets[item + 1]; entry++) {
        const term = columns[entry];
        const frequency = postingOffsets[term + 1] - postingOffsets[term];
        if (counts[term] >= minTermFreq && frequency >= minDocFreq && frequency <= maxDocFreq)
          this.#bestByField[termFields[term]].offer(
            term,
            counts[term] * classicIdf(frequency, offsets.length - 1),
          );
        counts[term] = 0;
      }
    }
    const before = this.terms.length;
    for (const best of this.#bestByField) this.#append(best);
    return this.terms.length - before;
  }

  #append(best: BestOf): void {
    const chosen = emptyTop(1, this.#options.maxQueryTerms);
    best.drainInto(chosen, 0);
    const count = chosen.rows.findLastIndex((term) => term >= 0) + 1;
    for (let place = 0; place < count; place++) {
      this.terms.push(chosen.rows[place]);
      // Lucene measures boosts against the weakest term that it chose in the field.
      this.boosts.push(this.#options.boostTerms ? chosen.scores[place] / chosen.scores[count - 1] : 1);
    }
  }
}
