import { InputError, quoteValue } from '@halfstep/errors';
import type { EncodedInteractions, IdDictionary } from '@halfstep/interactions';
import { accumulate, type SparseRows } from '@halfstep/kernel';
import { batchesByPair, type Batch } from './pair-order.ts';
import type { AlsParams } from './params.ts';

/** A row for each user, with items ascending. Its contents do not depend on the order of the input. */
export interface RatingMatrix extends Required<SparseRows> {
  readonly users: IdDictionary;
  readonly items: IdDictionary;
  /** Input rows that repeated an earlier pair. */
  readonly repeatedRows: number;
}

export function buildRatingMatrix(
  data: EncodedInteractions,
  duplicates: AlsParams['duplicates'],
): RatingMatrix {
  if (data.user.length === 0) throw new InputError('EMPTY_INPUT', 'There are no interactions to train on.');
  const { users, items } = data;
  const offsets = new Int32Array(users.size + 1);
  const [columns, values] = [new Int32Array(data.user.length), new Float32Array(data.user.length)];
  const tally = { kept: 0, repeatedRows: 0 };
  for (const batch of batchesByPair(data, columns, values))
    appendBatch(data, batch, duplicates, { offsets, columns, values }, tally);
  const { kept, repeatedRows } = tally;
  return {
    users,
    items,
    offsets: accumulate(offsets),
    columns: columns.subarray(0, kept),
    values: values.subarray(0, kept),
    repeatedRows,
  };
}

export function meanRating({ values }: Required<SparseRows>): number {
  let sum = 0;
  for (let entry = 0; entry < values.length; entry++) sum += values[entry];
  return values.length === 0 ? 0 : sum / values.length;
}

/** Merges a batch's repeated pairs into the matrix, and counts each user's entries in `offsets[user + 1]`. */
function appendBatch(
  data: EncodedInteractions,
  { user, item, rating, inputRow, order }: Batch,
  duplicates: AlsParams['duplicates'],
  { offsets, columns, values }: Required<SparseRows>,
  tally: { kept: number; repeatedRows: number },
): void {
  let { kept } = tally;
  for (let at = 0, after = 1; at < order.length; at = after++) {
    const row = order[at];
    const before = kept;
    while (after < order.length && item[order[after]] === item[row] && user[order[after]] === user[row])
      after++;
    if (after === at + 1) {
      columns[kept] = item[row];
      values[kept++] = rating[row];
    } else {
      tally.repeatedRows += after - at - 1;
      const repeats = order.subarray(at, after).map((each) => inputRow[each]);
      for (const merged of mergePair(data, repeats, duplicates)) {
        columns[kept] = item[row];
        values[kept++] = merged;
      }
    }
    offsets[user[row] + 1] += kept - before;
  }
  tally.kept = kept;
}

function mergePair(
  data: EncodedInteractions,
  rows: Int32Array,
  duplicates: AlsParams['duplicates'],
): Iterable<number> {
  if (duplicates === 'latest') return [data.rating[latestRow(data, rows)]];
  const values = Float32Array.from(rows, (row) => data.rating[row]).sort();
  if (duplicates === 'keep') return values;
  const sum = values.reduce((total, rating) => total + rating, 0);
  if (Number.isFinite(Math.fround(sum))) return [sum];
  const pair = `user ${quoteValue(data.users.id(data.user[rows[0]]))} and item ${quoteValue(data.items.id(data.item[rows[0]]))}`;
  throw new InputError(
    'RATING_TOO_LARGE',
    `The ratings of ${pair} add up to ${sum}, beyond float32. Scale the ratings down.`,
  );
}

/** The latest row is found by time, and then by the higher rating. Without times, it is the last in the input. */
function latestRow({ time, rating }: EncodedInteractions, rows: Int32Array): number {
  if (!time) return rows[rows.length - 1];
  return rows.reduce((best, row) =>
    time[row] > time[best] || (time[row] === time[best] && rating[row] > rating[best]) ? row : best,
  );
}
