import {
  joinPieces,
  shuffleTasks,
  type KeyedRows,
  type TaskHandler,
  type TaskInput,
} from '@halfstep/executor';
import { accumulate, compactValues } from '@halfstep/kernel';
import { sharedArray } from '@halfstep/resources';
import type { Chunk } from '../ids/chunks.ts';
import { batchesByPair, type Batch } from './pair-order.ts';

/** What becomes of a repeated pair. */
export type Duplicates = 'sum' | 'latest' | 'keep';

export interface MergeParams {
  readonly firstUser: number;
  readonly userCount: number;
  readonly itemCount: number;
  readonly duplicates: Duplicates;
  readonly keepsTimes: boolean;
  /** The one value of all ratings, if the rows carry none. */
  readonly rating?: number;
}

/** A row for each user of a group, with items ascending. */
export type MergedGroup = {
  readonly offsets: Int32Array;
  readonly columns: Int32Array;
  /** Compact. */
  readonly values: Float32Array;
  readonly times: Float64Array;
  /** The number of rows that repeated a pair; then the user, item and sum of a pair beyond float32, if any. */
  readonly summary: Float64Array;
};

interface Merging extends Omit<MergedGroup, 'summary'> {
  kept: number;
  repeatedRows: number;
  overflow?: number[];
}

/** Sorts the pieces of one group of users, and merges its repeated pairs. */
function mergeGroup(input: TaskInput): MergedGroup {
  const { borrow } = input;
  const params = input.params as MergeParams;
  const { key, item = key, ...rest } = joinPieces(input) as KeyedRows & Partial<Chunk>;
  const count = key.length;
  const rating = rest.rating ?? borrow(Float32Array, count).fill(params.rating ?? 0);
  const user = subtract(key, params.firstUser, borrow(Int32Array, count));
  const merging: Merging = {
    offsets: new Int32Array(params.userCount + 1),
    columns: sharedArray(Int32Array, count),
    values: sharedArray(Float32Array, count),
    times: sharedArray(Float64Array, params.keepsTimes ? count : 0),
    ...{ kept: 0, repeatedRows: 0 },
  };
  for (const batch of batchesByPair({ user, item, rating }, params, borrow))
    appendBatch(batch, rest.time, params.duplicates, merging);
  const { offsets, columns, values, times, kept, repeatedRows, overflow = [] } = merging;
  return {
    offsets: accumulate(offsets),
    columns: columns.subarray(0, kept),
    values: compactValues(values.subarray(0, kept)),
    times: times.subarray(0, kept),
    summary: Float64Array.of(repeatedRows, ...overflow),
  };
}

function subtract(values: Int32Array, amount: number, to: Int32Array): Int32Array {
  for (let row = 0; row < values.length; row++) to[row] = values[row] - amount;
  return to;
}

/** Merges a batch's repeated pairs into the rows, and counts each user's entries in `offsets[user + 1]`. */
function appendBatch(
  batch: Batch,
  time: Float64Array | undefined,
  duplicates: Duplicates,
  to: Merging,
): void {
  const { user, item, rating, inputRow, order } = batch;
  const { offsets, columns, values, times } = to;
  const keptTime = times.length > 0 ? time : undefined;
  let { kept } = to;
  for (let at = 0, after = 1; at < order.length; at = after++) {
    const row = order[at];
    const before = kept;
    while (after < order.length && item[order[after]] === item[row] && user[order[after]] === user[row])
      after++;
    if (after > at + 1) to.repeatedRows += after - at - 1;
    if (after === at + 1 || duplicates === 'latest') {
      const latest = after === at + 1 ? row : latestRow(batch, time, order.subarray(at, after));
      if (keptTime) times[kept] = keptTime[inputRow[latest]];
      columns[kept] = item[row];
      values[kept++] = rating[latest];
    } else {
      // Sorted, so that neither the sum nor the order depends on that of the input.
      const repeats = values.subarray(kept, kept + after - at);
      for (let each = at; each < after; each++) repeats[each - at] = rating[order[each]];
      repeats.sort();
      if (duplicates === 'sum') {
        const sum = repeats.reduce((total, value) => total + value, 0);
        if (!Number.isFinite(Math.fround(sum))) to.overflow ??= [user[row], item[row], sum];
        values[kept] = sum;
      }
      kept += duplicates === 'sum' ? 1 : repeats.length;
      columns.fill(item[row], before, kept);
    }
    offsets[user[row] + 1] += kept - before;
  }
  to.kept = kept;
}

/** The latest row is found by time, and then by the higher rating. Without times, it is the last in the input. */
function latestRow({ rating, inputRow }: Batch, time: Float64Array | undefined, repeats: Int32Array): number {
  if (!time) return repeats[repeats.length - 1];
  return repeats.reduce((best, row) => {
    const [own, other] = [time[inputRow[row]], time[inputRow[best]]];
    return own > other || (own === other && rating[row] > rating[best]) ? row : best;
  });
}

export const sortTasks = { ...shuffleTasks, 'sort.merge': mergeGroup } satisfies Record<string, TaskHandler>;
