import { runBatches, type Session, type TaskHandler, type TaskInput } from '@halfstep/executor';
import {
  emptyRows,
  loadKernel,
  selectDenseRows,
  selectRows,
  withoutValues,
  type CandidateIndex,
  type SparseRows,
  type TopBatch,
  type TopK,
} from '@halfstep/kernel';

export interface TopSearch {
  /** Query vectors, and which of them to search for. */
  readonly vectors: Float32Array;
  readonly queries: Int32Array;
  readonly width: number;
  readonly candidates: CandidateIndex;
  readonly k: number;
  /** For each row of `vectors`, the candidates that it must not return. */
  readonly exclude?: SparseRows;
}

/** The sparse rows are the candidates that each query must not return. */
type QueryBlock = SparseRows & { readonly queries: Float32Array };

/** Bounds on a task: its time, in multiply-adds before pruning, and the size of its result. */
const BATCH_WORK = 2 ** 34;
const BATCH_RESULTS = 2 ** 18;
const [MIN_BATCH_QUERIES, MAX_BATCH_QUERIES] = [64, 4096];
/** Less work than this is done sooner than it could be sent anywhere. */
const WORK_WORTH_TASKS = 2 ** 28;

/** Exact top-k, streamed in the order of the queries: as tasks of the session, or on this thread without one. */
export async function* searchTop(search: TopSearch, session?: Session): AsyncGenerator<TopBatch> {
  const { vectors, queries, width, candidates, exclude } = search;
  const k = Math.max(Math.min(search.k, candidates.order.length), 1);
  const queryWork = candidates.order.length * width;
  const byWork = Math.min(Math.max(BATCH_WORK / queryWork, MIN_BATCH_QUERIES), MAX_BATCH_QUERIES);
  const size = Math.ceil(Math.min(byWork, BATCH_RESULTS / k));
  const queriesOf = (batch: number): Int32Array => queries.subarray(batch * size, (batch + 1) * size);
  const blockOf = (batch: number): QueryBlock => {
    const rows = queriesOf(batch);
    const excluded = exclude ? selectRows(withoutValues(exclude), rows) : emptyRows(rows.length);
    return { queries: selectDenseRows(vectors, width, rows), ...excluded };
  };
  const results = runBatches(
    {
      kind: 'search.top',
      handler: searchBlock,
      stage: 'top',
      params: { rank: width, k },
      shared: { candidates },
      count: Math.ceil(queries.length / size),
      blockOf,
    },
    queries.length * queryWork >= WORK_WORTH_TASKS ? session : undefined,
  );
  let batch = 0;
  for await (const top of results) yield { queries: queriesOf(batch++), k, ...(top as TopK) };
}

function searchBlock({ params, blocks }: TaskInput): TopK {
  const { queries, ...exclude } = blocks.batch as QueryBlock;
  const candidates = blocks.candidates as CandidateIndex;
  return loadKernel().topK({ ...(params as { rank: number; k: number }), queries, candidates, exclude });
}

export const searchTasks = { 'search.top': searchBlock } satisfies Record<string, TaskHandler>;
