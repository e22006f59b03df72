import { BestRows, emptyTop } from '../best-rows.ts';
import { checkArray, checkIndex, checkInteger, countRows, countSparseRows, MAX_INT32 } from '../checks.ts';
import type { TopK, TopKSearch } from '../kernel.ts';
import { entryOf } from '../sparse-rows.ts';
import { PANEL_WIDTH, panelsLength, rowNorm } from './candidate-index.ts';

/** Covers the rounding of norms and scores, so that pruning never drops a row that belongs. */
const BOUND_SLACK = 1 + 1e-6;
const LEAST_BOUND = 1e-37;

export function topK(search: TopKSearch): TopK {
  const queryCount = checkSearch(search);
  const { queries, rank, k, exclude, allowed } = search;
  const { order, norms, panels } = search.candidates;
  const top = emptyTop(queryCount, k, -Infinity);
  const panelScores = new Float32Array(PANEL_WIDTH);

  for (let query = 0; query < queryCount && k > 0; query++) {
    const best = new BestRows(top, query * k, Math.min(k, order.length));
    const vector = queries.subarray(query * rank, (query + 1) * rank);
    const reach = rowNorm(queries, query, rank) * BOUND_SLACK;
    for (let first = 0; first < order.length; first += PANEL_WIDTH) {
      if (reach * (norms[first] + LEAST_BOUND) + LEAST_BOUND < best.threshold) break;
      if (allowed && !hasAllowedRow(order, first, allowed)) continue;
      scorePanel(vector, panels, first * rank, panelScores);
      for (let lane = 0; lane < PANEL_WIDTH && first + lane < order.length; lane++) {
        if (!(panelScores[lane] >= best.threshold)) continue;
        const row = order[first + lane];
        if (allowed && !allowed[row]) continue;
        if (!exclude || entryOf(exclude, query, row) < 0) best.offer(row, panelScores[lane]);
      }
    }
    best.sort();
  }
  return top;
}

function hasAllowedRow(order: Int32Array, first: number, allowed: Uint8Array): boolean {
  const end = Math.min(first + PANEL_WIDTH, order.length);
  for (let at = first; at < end; at++) if (allowed[order[at]]) return true;
  return false;
}

function scorePanel(query: Float32Array, panels: Float32Array, start: number, scores: Float32Array): void {
  for (let lane = 0; lane < PANEL_WIDTH; lane += 4) {
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let d = 0, at = start + lane; d < query.length; d++, at += PANEL_WIDTH) {
      const value = query[d];
      s0 += value * panels[at];
      s1 += value * panels[at + 1];
      s2 += value * panels[at + 2];
      s3 += value * panels[at + 3];
    }
    scores[lane] = s0;
    scores[lane + 1] = s1;
    scores[lane + 2] = s2;
    scores[lane + 3] = s3;
  }
}

/** Returns the number of queries. */
function checkSearch({ queries, candidates, rank, k, exclude, allowed }: TopKSearch): number {
  const queryCount = countRows('queries', queries, rank);
  checkInteger('k', k, 0, Math.floor(MAX_INT32 / Math.max(queryCount, 1)));
  checkArray('order', candidates.order, Int32Array);
  checkArray('norms', candidates.norms, Float32Array, candidates.order.length);
  checkArray('panels', candidates.panels, Float32Array, panelsLength(candidates.order.length, rank));
  if (allowed !== undefined) checkArray('allowed', allowed, Uint8Array);
  if (exclude === undefined) return queryCount;

  const { offsets, columns } = exclude;
  checkArray('offsets', offsets, Int32Array, queryCount + 1);
  countSparseRows(exclude);
  for (let query = 0; query < queryCount; query++) {
    for (let at = offsets[query] + 1; at < offsets[query + 1]; at++) {
      checkIndex('columns', columns, at, columns[at - 1], MAX_INT32);
    }
  }
  return queryCount;
}
