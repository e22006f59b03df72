import { BestRows, emptyTop } from '../best-rows.ts';
import { checkArray, checkIndex, checkInteger, countSparseRows, MAX_INT32 } from '../checks.ts';
import type { SparseSearch, SparseTop } from '../kernel.ts';
import { rowOf } from '../sparse-rows.ts';

export function sparseTopK(search: SparseSearch): SparseTop {
  const queryCount = checkSearch(search);
  const { queries, index, width, k, exclude, allowed, minMatches, extra } = search;
  const top = emptyTop(queryCount, k);
  const extraScores = new Float32Array(extra ? extra.offsets[queryCount] - extra.offsets[0] : 0);
  const { offsets, columns, values } = index;
  const [sums, matches] = [new Float64Array(width), new Int32Array(width)];

  for (let query = 0; query < queryCount; query++) {
    const terms = rowOf(queries, query);
    for (let place = 0; place < terms.length; place++) {
      const weight = queries.values[queries.offsets[query] + place];
      for (let at = offsets[terms[place]], least = 0; at < offsets[terms[place] + 1]; at++) {
        if (columns[at] < least || columns[at] >= sums.length)
          throw new RangeError('each row of the index must ascend, from 0 to less than its width');
        least = columns[at];
        sums[least] += weight * values[at];
        matches[least]++;
      }
    }
    if (extra) {
      const start = extra.offsets[query] - extra.offsets[0];
      rowOf(extra, query).forEach((column, place) => (extraScores[start + place] = sums[column] ?? 0));
    }
    if (exclude) for (const column of rowOf(exclude, query)) sums[column] = 0;

    const best = new BestRows(top, query * k, Math.min(k, width));
    const least = minMatches?.[query] ?? 0;
    for (const term of terms) {
      for (let at = offsets[term]; at < offsets[term + 1]; at++) {
        const column = columns[at];
        const score = Math.fround(sums[column]);
        if (score > 0 && score >= best.threshold && matches[column] >= least && allowed?.[column] !== 0)
          best.offer(column, score);
        sums[column] = matches[column] = 0;
      }
    }
    best.sort();
  }
  return { ...top, extraScores };
}

/** Returns the number of queries. Of the index, which may be vast, only the rows in use are checked. */
function checkSearch({
  queries,
  index,
  width,
  k,
  exclude,
  allowed,
  minMatches,
  extra,
}: SparseSearch): number {
  const queryCount = countSparseRows(queries);
  checkArray('values', queries.values, Float32Array, queries.columns.length);
  checkInteger('k', k, 0, Math.floor(MAX_INT32 / Math.max(queryCount, 1)));
  checkArray('offsets', index.offsets, Int32Array);
  checkArray('columns', index.columns, Int32Array);
  checkArray('values', index.values, Float32Array, index.columns.length);
  checkInteger('width', width, 0, MAX_INT32);
  for (let at = queries.offsets[0]; at < queries.offsets[queryCount]; at++) {
    checkIndex('columns', queries.columns, at, 0, index.offsets.length - 2);
    const term = queries.columns[at];
    checkIndex('offsets', index.offsets, term, 0, index.columns.length);
    checkIndex('offsets', index.offsets, term + 1, index.offsets[term], index.columns.length);
  }
  if (allowed !== undefined) checkArray('allowed', allowed, Uint8Array, width);
  if (minMatches !== undefined) checkArray('minMatches', minMatches, Int32Array, queryCount);
  for (const lists of [exclude, extra]) {
    if (lists === undefined) continue;
    checkArray('offsets', lists.offsets, Int32Array, queryCount + 1);
    countSparseRows(lists);
  }
  return queryCount;
}
