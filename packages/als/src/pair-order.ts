import type { EncodedInteractions } from '@halfstep/interactions';
import { bitsOf } from '@halfstep/kernel';
import { digitStarts, sortByKey } from './radix-sort.ts';

/** Rows of a range of users, in input order. `order` lists them by user, then item, then input order. */
export interface Batch {
  readonly user: Int32Array;
  readonly item: Int32Array;
  readonly rating: Float32Array;
  readonly inputRow: Int32Array;
  readonly order: Int32Array;
}

const BATCH_ROWS = 2 ** 15;
/** More places to write at once would not stay in the cache. */
const MAX_BATCHES = 1024;

/**
 * Sorts by user and item, a cache-sized batch at a time: one sort of all rows would miss the cache for each.
 * `items` and `ratings` are scratch, a value for each row. The caller may write over them as far as the rows
 * that it has been given.
 */
export function* batchesByPair(
  data: EncodedInteractions,
  items: Int32Array,
  ratings: Float32Array,
): Iterable<Batch> {
  const count = data.user.length;
  const wanted = Math.min(Math.ceil(count / BATCH_ROWS), MAX_BATCHES);
  const userBits = bitsOf(Math.ceil(data.users.size / wanted));
  const starts = digitStarts(data.user, userBits, bitsOf(data.users.size) - userBits);
  const [users, inputRows] = [new Int32Array(count), new Int32Array(count)];
  distribute(data, userBits, starts.slice(), {
    user: users,
    item: items,
    rating: ratings,
    inputRow: inputRows,
  });

  for (let batch = 0; batch + 1 < starts.length; batch++) {
    const [start, end] = [starts[batch], starts[batch + 1]];
    const [user, item] = [users.subarray(start, end), items.slice(start, end)];
    const byItem = sortByKey(undefined, item, bitsOf(data.items.size));
    const order = sortByKey(byItem, user, userBits);
    yield { user, item, rating: ratings.slice(start, end), inputRow: inputRows.subarray(start, end), order };
  }
}

function distribute(
  { user, item, rating }: EncodedInteractions,
  userBits: number,
  next: Int32Array,
  to: Omit<Batch, 'order'>,
): void {
  for (let row = 0; row < user.length; row++) {
    const place = next[user[row] >> userBits]++;
    to.user[place] = user[row];
    to.item[place] = item[row];
    to.rating[place] = rating[row];
    to.inputRow[place] = row;
  }
}
