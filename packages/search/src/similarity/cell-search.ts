import { runBatches, type Session, type TaskInput } from '@halfstep/executor';
import {
  allRows,
  BestRows,
  emptyTop,
  loadKernel,
  rowOf,
  selectDenseRows,
  transpose,
  type CandidateIndex,
  type TopBatch,
  type TopK,
} from '@halfstep/kernel';
import { cellIndex, type Cells } from './cells.ts';

interface CellShape {
  readonly width: number;
  readonly k: number;
  /** How many of the nearest cells a query searches. */
  readonly probes: number;
}

/** Batches are large so that many queries meet in each cell, where the kernel then runs at full speed. */
const MAX_BATCH_QUERIES = 8192;
const BATCH_RESULTS = 2 ** 19;
/** A farther cell is first asked for only this many rows, as most have fewer than that to add to a full list. */
const GLANCE = 2;

export async function* searchCells(
  { centres, members }: Cells,
  vectors: Float32Array,
  queries: Int32Array,
  shape: CellShape,
  session?: Session,
): AsyncGenerator<TopBatch> {
  const size = Math.ceil(Math.min(MAX_BATCH_QUERIES, BATCH_RESULTS / shape.k));
  const queriesOf = (batch: number): Int32Array => queries.subarray(batch * size, (batch + 1) * size);
  const results = runBatches(
    {
      kind: 'similar.cells',
      handler: searchCellBatch,
      stage: 'similar',
      params: shape,
      shared: { centres, members, points: { vectors } },
      count: Math.ceil(queries.length / size),
      blockOf: (batch) => ({ rows: queriesOf(batch) }),
    },
    session,
  );
  let batch = 0;
  for await (const top of results) yield { queries: queriesOf(batch++), k: shape.k, ...(top as TopK) };
}

/** Goes cell by cell with all the queries that probe it, after filling each list from its nearest cell. */
export function searchCellBatch({ params, blocks }: TaskInput): TopK {
  const kernel = loadKernel();
  const { width, k, probes } = params as CellShape;
  const rows = blocks.batch.rows as Int32Array;
  const vectors = selectDenseRows(blocks.points.vectors as Float32Array, width, rows);
  const centres = blocks.centres as CandidateIndex;
  const probed = kernel.topK({ queries: vectors, candidates: centres, rank: width, k: probes }).rows;
  const top = emptyTop(rows.length, k, -Infinity);
  const bests = Array.from(rows, (_, query) => new BestRows(top, query * k, k));
  const scratch = new Float32Array(vectors.length);

  /** Returns the queries for which the cell's best `depth` were not enough; their lists are left as they were. */
  function visit(candidates: CandidateIndex, asking: Int32Array, depth: number): Int32Array {
    const places = Math.min(depth, candidates.order.length);
    if (asking.length === 0 || places === 0) return new Int32Array(0);
    asking.forEach((query, at) =>
      scratch.set(vectors.subarray(query * width, (query + 1) * width), at * width),
    );
    const queries = scratch.subarray(0, asking.length * width);
    const found = kernel.topK({ queries, candidates, rank: width, k: places });
    return asking.filter((query, at) => {
      const [best, end] = [bests[query], (at + 1) * places];
      if (depth <= k && found.scores[end - 1] >= best.threshold) return true;
      for (let place = at * places; place < end && found.scores[place] >= best.threshold; place++) {
        if (found.rows[place] !== rows[query]) best.offer(found.rows[place], found.scores[place]);
      }
      return false;
    });
  }

  for (const isNearest of [true, false]) {
    const cells = probed.filter((_, place) => (place % probes === 0) === isNearest);
    const offsets = allRows(rows.length + 1).map((query) => query * (isNearest ? 1 : probes - 1));
    const askers = transpose({ offsets, columns: cells }, centres.order.length);
    for (let cell = 0; cell < centres.order.length; cell++) {
      const asking = rowOf(askers, cell);
      const candidates = cellIndex(blocks.members, cell);
      // One more than k, as a query may find itself.
      visit(candidates, isNearest ? asking : visit(candidates, asking, GLANCE), k + 1);
    }
  }
  for (const best of bests) best.sort();
  return top;
}
