import type { SparseRows, TopK } from '@halfstep/kernel';
import { BestOf, emptyTop } from './best-of.ts';
import type { WeightedRows } from './weighted-rows.ts';

/**
 * The best of each row of `queries × index`, or of `queries × via × index`. With a `CosineSpace`:
 *
 *     neighbours of some rows        queries: those rows of `vectors`                 index: `index`
 *     sum of cosines to a history    queries: histories          via: `vectors`       index: `index`
 *     what similar users took        queries: `topAsRows` of the users' neighbours    index: all histories
 *
 * Through `via`, a long history reaches nearly all of `index`. Where that is too slow, search `via` first for a
 * few hundred columns and pass those on with `topAsRows`.
 */
export interface SparseSearch {
  readonly queries: WeightedRows;
  readonly via?: WeightedRows;
  readonly index: WeightedRows;
  /** With no `via`, 0 asks for `extra` alone. */
  readonly k: number;
  /** Candidates that each query must not return, in any order. */
  readonly exclude?: SparseRows;
  /** A byte for each candidate; 0 leaves it out. */
  readonly allowed?: Uint8Array;
  /** For each query, how many rows of `index` must list a candidate for it to be returned. */
  readonly minMatches?: Int32Array;
  /** Candidates whose scores are wanted as well, whatever their place and the three filters above. */
  readonly extra?: SparseRows;
}

/** Only scores above 0 take a place. `extraScores` lines up with the entries of `extra`. */
export type SparseTop = TopK & { readonly extraScores: Float32Array };

/** A query costs as much as the entries that it reaches, however many candidates there are. */
export function sparseTopK(search: SparseSearch): SparseTop {
  const { queries, via, index, k, exclude, allowed, minMatches, extra } = search;
  const queryCount = queries.offsets.length - 1;
  const top = emptyTop(queryCount, k);
  const extraScores = new Float32Array(extra ? extra.offsets[queryCount] - extra.offsets[0] : 0);
  if (k === 0 && extra && !via) return { ...top, extraScores: scoreOnly(queries, index, extra, extraScores) };
  const between = via && new RowProduct(via);
  const product = new RowProduct(index);
  const best = new BestOf(k);
  for (let query = 0; query < queryCount; query++) {
    const [start, end] = [queries.offsets[query], queries.offsets[query + 1]];
    const row = {
      columns: queries.columns.subarray(start, end),
      values: queries.values.subarray(start, end),
    };
    product.multiply(between ? between.multiply(row).takeRow() : row);
    if (extra) {
      for (let entry = extra.offsets[query]; entry < extra.offsets[query + 1]; entry++)
        extraScores[entry - extra.offsets[0]] = product.sums[extra.columns[entry]];
    }
    if (exclude) {
      for (let entry = exclude.offsets[query]; entry < exclude.offsets[query + 1]; entry++)
        product.sums[exclude.columns[entry]] = 0;
    }
    if (minMatches && minMatches[query] > 1) product.requireMatches(minMatches[query]);
    product.takeBest(best, allowed);
    best.drainInto(top, query);
  }
  return { ...top, extraScores };
}

/** With no best to find, only the wanted columns are summed, and a byte a column stays in the cache. */
function scoreOnly(
  queries: WeightedRows,
  index: WeightedRows,
  extra: SparseRows,
  scores: Float32Array,
): Float32Array {
  const { offsets, columns, values } = index;
  const [isWanted, sums] = [new Uint8Array(index.width[0]), new Float64Array(index.width[0])];
  for (let query = 0; query + 1 < queries.offsets.length; query++) {
    const wanted = extra.columns.subarray(extra.offsets[query], extra.offsets[query + 1]);
    for (const column of wanted) isWanted[column] = 1;
    for (let place = queries.offsets[query]; place < queries.offsets[query + 1]; place++) {
      const weight = queries.values[place];
      const end = offsets[queries.columns[place] + 1];
      for (let entry = offsets[queries.columns[place]]; entry < end; entry++)
        if (isWanted[columns[entry]] === 1) sums[columns[entry]] += weight * values[entry];
    }
    wanted.forEach((column, at) => (scores[extra.offsets[query] - extra.offsets[0] + at] = sums[column]));
    for (const column of wanted) sums[column] = isWanted[column] = 0;
  }
  return scores;
}

interface Row {
  readonly columns: Int32Array;
  readonly values: Float32Array;
}

/** One sparse row times a matrix, summed in a dense array that is all zeros again once the result is taken. */
class RowProduct {
  readonly sums: Float64Array;
  readonly #matrix: WeightedRows;
  /** Every column that the row reached, some more than once; no list when a scan of all is quicker. */
  readonly #reached: Int32Array;
  #reachedCount = 0;
  #terms: Int32Array = new Int32Array(0);
  #matches: Int32Array | undefined;
  #taken: Row | undefined;

  constructor(matrix: WeightedRows) {
    this.#matrix = matrix;
    this.sums = new Float64Array(matrix.width[0]);
    this.#reached = new Int32Array(matrix.width[0] >> 1);
  }

  multiply(row: Row): this {
    const { offsets, columns, values } = this.#matrix;
    const { sums } = this;
    const reached = this.#reached;
    let work = 0;
    for (const term of row.columns) work += offsets[term + 1] - offsets[term];
    const listed = work <= reached.length;
    let count = 0;
    for (let place = 0; place < row.columns.length; place++) {
      const weight = row.values[place];
      const start = offsets[row.columns[place]];
      const end = offsets[row.columns[place] + 1];
      for (let entry = start; entry < end; entry++) sums[columns[entry]] += weight * values[entry];
      if (listed) for (let entry = start; entry < end; entry++) reached[count++] = columns[entry];
    }
    this.#reachedCount = listed ? count : -1;
    this.#terms = row.columns;
    return this;
  }

  requireMatches(least: number): void {
    const { offsets, columns } = this.#matrix;
    const matches = (this.#matches ??= new Int32Array(this.sums.length));
    for (const term of this.#terms) {
      for (let entry = offsets[term]; entry < offsets[term + 1]; entry++) matches[columns[entry]]++;
    }
    for (const term of this.#terms) {
      for (let entry = offsets[term]; entry < offsets[term + 1]; entry++) {
        const column = columns[entry];
        if (matches[column] > 0 && matches[column] < least) this.sums[column] = 0;
        matches[column] = 0;
      }
    }
  }

  takeBest(best: BestOf, allowed: Uint8Array | undefined): void {
    const { sums } = this;
    const reached = this.#reached;
    const listed = this.#reachedCount >= 0;
    let floor = Number.MIN_VALUE;
    // Downwards, so that in a scan the later of two equals is turned away at once.
    for (let place = (listed ? this.#reachedCount : sums.length) - 1; place >= 0; place--) {
      const column = listed ? reached[place] : place;
      const score = Math.fround(sums[column]);
      sums[column] = 0;
      if (score < floor || allowed?.[column] === 0) continue;
      best.offer(column, score);
      floor = Math.max(floor, best.floor);
    }
  }

  /** The row lasts until the next call. */
  takeRow(): Row {
    const { sums } = this;
    const reached = this.#reached;
    const listed = this.#reachedCount >= 0;
    this.#taken ??= { columns: new Int32Array(sums.length), values: new Float32Array(sums.length) };
    const { columns, values } = this.#taken;
    let size = 0;
    for (let place = 0, end = listed ? this.#reachedCount : sums.length; place < end; place++) {
      const column = listed ? reached[place] : place;
      if (sums[column] === 0) continue;
      columns[size] = column;
      values[size++] = sums[column];
      sums[column] = 0;
    }
    return { columns: columns.subarray(0, size), values: values.subarray(0, size) };
  }
}
