import { inOrder, LossBudget, StoredKeys, type Session } from '@halfstep/executor';
import type { CandidateIndex, SparseRows, TopK } from '@halfstep/kernel';
import { selectDenseRows, selectSparseRows } from '../sparse.ts';
import { searchBlock, type QueryBlock } from '../tasks.ts';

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

/** `k` places for each of `queries`; never more than there are candidates. */
export type TopBatch = TopK & { readonly queries: Int32Array; readonly k: number };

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
  const plan: Plan = {
    candidates,
    shape: { rank: width, k },
    batchCount: Math.ceil(queries.length / size),
    blockOf(batch) {
      const rows = queriesOf(batch);
      const excluded = exclude
        ? selectSparseRows(exclude, rows)
        : { offsets: new Int32Array(rows.length + 1), columns: new Int32Array(0) };
      return { queries: selectDenseRows(vectors, width, rows), ...excluded };
    },
  };
  const results =
    session && queries.length * queryWork >= WORK_WORTH_TASKS ? asTasks(plan, session) : onThisThread(plan);
  let batch = 0;
  for await (const { rows, scores } of results) yield { queries: queriesOf(batch++), k, rows, scores };
}

interface Plan {
  readonly candidates: CandidateIndex;
  readonly shape: { readonly rank: number; readonly k: number };
  readonly batchCount: number;
  blockOf(batch: number): QueryBlock;
}

function* onThisThread({ candidates, shape, batchCount, blockOf }: Plan): Generator<TopK> {
  for (let batch = 0; batch < batchCount; batch++) yield searchBlock(candidates, blockOf(batch), shape);
}

async function* asTasks(
  { candidates, shape, batchCount, blockOf }: Plan,
  session: Session,
): AsyncGenerator<TopK> {
  const keys = new StoredKeys(session.store);
  const budget: LossBudget = new LossBudget();
  let done = 0;
  while (done < batchCount) {
    try {
      const [first, candidatesKey] = [done, await keys.put('candidates', candidates)];
      const runBatch = async (batch: number): Promise<TopK> => {
        const blocks = { candidates: candidatesKey, queries: await keys.put('queries', blockOf(batch)) };
        const result = await session.run({
          kind: 'als.top',
          params: shape,
          stage: 'top',
          block: batch,
          blocks,
        });
        await keys.delete(blocks.queries);
        return result as TopK;
      };
      for await (const result of inOrder(
        batchCount - first,
        () => 2 * session.slots + 1,
        (index) => runBatch(first + index),
      )) {
        done++;
        yield result;
      }
    } catch (error) {
      budget.spend(error, done);
    } finally {
      await keys.discardAll();
    }
  }
}
