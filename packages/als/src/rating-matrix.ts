import type { EncodedInteractions, IdDictionary } from '@halfstep/data';
import { InputError, quoteValue } from '@halfstep/errors';
import type { SparseRows } from '@halfstep/kernel';
import { offsetsOf } from '@halfstep/search';
import type { AlsParams } from './params.ts';

export interface RatedRows extends SparseRows {
  readonly ratings: Float32Array;
}

/** A row for each user, with items ascending. Its contents do not depend on the order of the input. */
export interface RatingMatrix extends RatedRows {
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
  const { offsets, columns, inputRows } = sortByPair(data);
  // Each rating is written at or before the place of the row number it came from, so they can share memory.
  const ratings = new Float32Array(inputRows.buffer);
  let [kept, entry, repeatedRows] = [0, 0, 0];
  for (let user = 0; user < data.users.size; user++) {
    const end = offsets[user + 1];
    while (entry < end) {
      const item = columns[entry];
      let after = entry + 1;
      while (after < end && columns[after] === item) after++;
      if (after === entry + 1) {
        columns[kept] = item;
        ratings[kept++] = data.rating[inputRows[entry]];
      } else {
        repeatedRows += after - entry - 1;
        for (const rating of mergePair(data, inputRows.subarray(entry, after), duplicates)) {
          columns[kept] = item;
          ratings[kept++] = rating;
        }
      }
      entry = after;
    }
    offsets[user + 1] = kept;
  }
  const { users, items } = data;
  return {
    users,
    items,
    offsets,
    columns: columns.subarray(0, kept),
    ratings: ratings.subarray(0, kept),
    repeatedRows,
  };
}

/** `rowCount` exceeds the number of entries where repeated pairs were summed. */
export function meanRating({ ratings }: RatedRows, rowCount = ratings.length): number {
  let sum = 0;
  for (let entry = 0; entry < ratings.length; entry++) sum += ratings[entry];
  return ratings.length === 0 ? 0 : sum / rowCount;
}

/** Two stable counting sorts: by item, then by user. */
function sortByPair({
  user,
  item,
  users,
  items,
}: EncodedInteractions): SparseRows & { inputRows: Int32Array } {
  const count = user.length;
  const itemOffsets = offsetsOf(item, items.size);
  const nextOfItem = itemOffsets.slice();
  // User and input row side by side, so that each scattered write touches one cache line.
  const byItem = new Int32Array(2 * count);
  for (let row = 0; row < count; row++) {
    const place = 2 * nextOfItem[item[row]]++;
    byItem[place] = user[row];
    byItem[place + 1] = row;
  }

  const offsets = offsetsOf(user, users.size);
  const nextOfUser = offsets.slice();
  const [columns, inputRows] = [new Int32Array(count), new Int32Array(count)];
  for (let column = 0; column < items.size; column++) {
    for (let entry = itemOffsets[column]; entry < itemOffsets[column + 1]; entry++) {
      const place = nextOfUser[byItem[2 * entry]]++;
      columns[place] = column;
      inputRows[place] = byItem[2 * entry + 1];
    }
  }
  return { offsets, columns, inputRows };
}

function mergePair(
  data: EncodedInteractions,
  rows: Int32Array,
  duplicates: AlsParams['duplicates'],
): Iterable<number> {
  if (duplicates === 'latest') return [data.rating[latestRow(data, rows)]];
  const ratings = Float32Array.from(rows, (row) => data.rating[row]).sort();
  if (duplicates === 'keep') return ratings;
  const sum = ratings.reduce((total, rating) => total + rating, 0);
  if (Number.isFinite(Math.fround(sum))) return [sum];
  const pair = `user ${quoteValue(data.users.id(data.user[rows[0]]))} and item ${quoteValue(data.items.id(data.item[rows[0]]))}`;
  throw new InputError(
    'RATING_TOO_LARGE',
    `The ratings of ${pair} add up to ${sum}, beyond float32. Scale the ratings down.`,
  );
}

/** By time, and the higher rating among equal times. Without times, input order is the only evidence. */
function latestRow({ time, rating }: EncodedInteractions, rows: Int32Array): number {
  if (!time) return rows[rows.length - 1];
  return rows.reduce((best, row) =>
    time[row] > time[best] || (time[row] === time[best] && rating[row] > rating[best]) ? row : best,
  );
}
