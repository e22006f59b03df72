import { runBatches, type Block, type Session, type TaskInput } from '@halfstep/executor';
import {
  BestRows,
  emptyTop,
  loadKernel,
  ownRows,
  selectRows,
  type SparseRows,
  type TopBatch,
  type TopK,
} from '@halfstep/kernel';
import type { CosineSpace } from './cosine-space.ts';
import type { Neighbourhood, NeighbourSearch, Shortcut } from './neighbours.ts';
import type { Thinning } from './thinning.ts';

/** Bounds on a task: its time, in entries reached, and the size of its result. */
const BATCH_WORK = 2 ** 26;
const BATCH_RESULTS = 2 ** 18;
/** Less work than this is done sooner than it could be sent anywhere. */
const WORK_WORTH_TASKS = 2 ** 23;
/** A thinned search finds this many times k, which are then scored in full. */
const SHORTLIST = 3;
/** Scoring one of a shortlist costs about as much as reaching this many entries. */
const RESCORING_WORK = 20;
const MAX_WORK_SHARE = 1 / 2;

/** Sparse vectors. Rows with nothing in common are not neighbours. */
export class SparseNeighbours implements Neighbourhood {
  readonly #space: CosineSpace;
  readonly #thinning: Thinning;

  constructor(space: CosineSpace, thinning: Thinning) {
    this.#space = space;
    this.#thinning = thinning;
  }

  exact(search: NeighbourSearch): AsyncIterable<TopBatch> {
    return searchSpace(this.#space, search);
  }

  async *shortcuts(search: NeighbourSearch): AsyncGenerator<Shortcut> {
    const workIn = (space: CosineSpace): number =>
      search.queries.reduce((sum, row) => sum + workOf(space, row), 0);
    const rescoring = search.queries.length * search.k * SHORTLIST * RESCORING_WORK;
    const budget = workIn(this.#space) * MAX_WORK_SHARE - rescoring;
    if (budget <= 0) return;
    for (const { method, space } of this.#thinning(this.#space)) {
      if (workIn(space) > budget) return;
      yield {
        method,
        search: (queries: Int32Array, session?: Session) =>
          searchSpace(space, { ...search, queries, session }, this.#space.vectors),
      };
    }
  }
}

function workOf({ vectors, index }: CosineSpace, row: number): number {
  let work = 0;
  for (let entry = vectors.offsets[row]; entry < vectors.offsets[row + 1]; entry++)
    work += index.offsets[vectors.columns[entry] + 1] - index.offsets[vectors.columns[entry]];
  return work;
}

/** If `space` is a thinned copy, `whole` gives the full vectors, by which its shortlists are scored again. */
async function* searchSpace(
  space: CosineSpace,
  search: NeighbourSearch,
  whole?: Required<SparseRows>,
): AsyncGenerator<TopBatch> {
  const { queries, allowed } = search;
  const [rowCount, termCount] = [space.vectors.offsets.length - 1, space.index.offsets.length - 1];
  const k = Math.max(Math.min(search.k, rowCount), 1);
  const batches: Int32Array[] = [];
  let [start, work, allWork] = [0, 0, 0];
  queries.forEach((row, place) => {
    work += workOf(space, row);
    if (work < BATCH_WORK && (place + 1 - start) * k < BATCH_RESULTS && place + 1 < queries.length) return;
    batches.push(queries.subarray(start, place + 1));
    [start, work, allWork] = [place + 1, 0, allWork + work];
  });
  const results = runBatches(
    {
      kind: 'similar.sparse',
      handler: searchSparseBatch,
      stage: 'similar',
      params: { k, rowCount, termCount },
      shared: { index: space.index, ...(allowed && { mask: { allowed } }), ...(whole && { whole }) },
      count: batches.length,
      blockOf: (batch) => ({ ...selectRows(space.vectors, batches[batch]), rows: batches[batch] }),
    },
    allWork >= WORK_WORTH_TASKS ? search.session : undefined,
  );
  let batch = 0;
  for await (const top of results) yield { queries: batches[batch++], k, ...(top as TopK) };
}

export function searchSparseBatch({ params, blocks }: TaskInput): TopK {
  const { k, rowCount, termCount } = params as Record<string, number>;
  const { batch, index, mask, whole } = blocks as Record<string, Block | undefined>;
  const queries = batch as Required<SparseRows> & { rows: Int32Array };
  const { rows, scores } = loadKernel().sparseTopK({
    queries,
    index: index as Required<SparseRows>,
    width: rowCount,
    k: whole ? k * SHORTLIST : k,
    exclude: ownRows(queries.rows),
    allowed: mask?.allowed as Uint8Array | undefined,
  });
  return whole ? rescore(whole as Required<SparseRows>, termCount, queries.rows, rows, k) : { rows, scores };
}

function rescore(
  vectors: Required<SparseRows>,
  termCount: number,
  queries: Int32Array,
  shortlists: Int32Array,
  k: number,
): TopK {
  const { offsets, columns, values } = vectors;
  const top = emptyTop(queries.length, k, -Infinity);
  const spread = new Float32Array(termCount);
  queries.forEach((row, query) => {
    const best = new BestRows(top, query * k, k);
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) spread[columns[entry]] = values[entry];
    for (let place = query * k * SHORTLIST; place < (query + 1) * k * SHORTLIST; place++) {
      const other = shortlists[place];
      if (other < 0) break;
      let cosine = 0;
      for (let entry = offsets[other]; entry < offsets[other + 1]; entry++)
        cosine += spread[columns[entry]] * values[entry];
      best.offer(other, cosine);
    }
    best.sort();
    for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) spread[columns[entry]] = 0;
  });
  return top;
}
