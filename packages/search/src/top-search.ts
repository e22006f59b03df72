import { runBatches, type Block, type Session, type TaskHandler, type TaskInput } from '@halfstep/executor';
import {
  BestRows,
  emptyRows,
  emptyTop,
  loadKernel,
  type CandidateIndex,
  type SparseRows,
  type TopBatch,
  type TopK,
} from '@halfstep/kernel';
import { memoryBudget, type PagedMatrix } from '@halfstep/resources';
import type { Candidates } from './candidates.ts';

export interface TopSearch {
  /** Query vectors, and which of them to search for. */
  readonly vectors: PagedMatrix;
  readonly queries: Int32Array;
  readonly candidates: Candidates;
  readonly k: number;
  /** A byte for each candidate; 0 leaves it out. */
  readonly allowed?: Uint8Array;
  /** For each of some queries, the candidates that it must not return, ascending. */
  readonly exclude?: (queries: Int32Array) => SparseRows;
}

/** The sparse rows are the candidates that each query must not return. */
type QueryBlock = SparseRows & { readonly queries: Float32Array };

/** Bounds on a task: its time, in multiply-adds before pruning, and the size of its result. */
const BATCH_WORK = 2 ** 34;
const BATCH_RESULTS = 2 ** 18;
const [MIN_BATCH_QUERIES, MAX_BATCH_QUERIES] = [64, 4096];
/** Less work than this is done sooner than it could be sent anywhere. */
const WORK_WORTH_TASKS = 2 ** 28;
/** A task has room for its shard many times over, so that a worker can keep several. */
const SHARD_SHARE = 1 / 8;
/** So many queries save more by searching an index of the allowed rows alone than it costs to build. */
const QUERIES_WORTH_AN_INDEX = 1024;

/** Exact top-k, streamed in the order of the queries: as tasks of the session, or on this thread without one. */
export async function* searchTop(search: TopSearch, session?: Session): AsyncGenerator<TopBatch> {
  const { vectors, queries, exclude } = search;
  const { candidates, allowed } =
    search.allowed && queries.length >= QUERIES_WORTH_AN_INDEX
      ? { candidates: search.candidates.among(search.allowed), allowed: undefined }
      : search;
  const { width } = vectors;
  const k = Math.max(Math.min(search.k, candidates.count), 1);
  const shards = candidates.shards(
    Math.min(SHARD_SHARE * (session?.roomBytes ?? Infinity), memoryBudget.workRoom / 2),
  );
  const queryWork = (candidates.count * width) / shards.count;
  const byWork = Math.min(Math.max(BATCH_WORK / queryWork, MIN_BATCH_QUERIES), MAX_BATCH_QUERIES);
  const size = Math.ceil(Math.min(byWork, BATCH_RESULTS / k));
  const queriesOf = (batch: number): Int32Array => queries.subarray(batch * size, (batch + 1) * size);
  const blockOf = (batch: number): QueryBlock => {
    const rows = queriesOf(batch);
    const excluded = exclude ? exclude(rows) : emptyRows(rows.length);
    return { queries: vectors.select(rows), ...excluded };
  };
  const results = runBatches(
    {
      kind: 'search.top',
      handler: searchBlock,
      stage: 'top',
      params: { rank: width, k },
      shared: allowed ? { mask: { allowed } } : {},
      shards,
      count: Math.ceil(queries.length / size),
      blockOf,
    },
    queries.length * queryWork * shards.count >= WORK_WORTH_TASKS ? session : undefined,
  );
  let [batch, parts]: [number, TopK[]] = [0, []];
  for await (const top of results) {
    if (parts.push(top as TopK) < shards.count) continue;
    yield { queries: queriesOf(batch++), k, ...mergeTops(parts, k) };
    parts = [];
  }
}

function mergeTops(parts: readonly TopK[], k: number): TopK {
  if (parts.length === 1) return parts[0];
  const top = emptyTop(parts[0].rows.length / k, k, -Infinity);
  for (let start = 0; start < top.rows.length; start += k) {
    const best = new BestRows(top, start, k);
    for (const { rows, scores } of parts)
      for (let at = start; at < start + k && rows[at] >= 0; at++) best.offer(rows[at], scores[at]);
    best.sort();
  }
  return top;
}

function searchBlock({ params, blocks }: TaskInput): TopK {
  const { queries, ...exclude } = blocks.batch as QueryBlock;
  const candidates = blocks.shard as CandidateIndex;
  const allowed = (blocks.mask as Block | undefined)?.allowed as Uint8Array | undefined;
  return loadKernel().topK({
    ...(params as { rank: number; k: number }),
    queries,
    candidates,
    exclude,
    allowed,
  });
}

export const searchTasks = { 'search.top': searchBlock } satisfies Record<string, TaskHandler>;
