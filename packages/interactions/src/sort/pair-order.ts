import type { Borrow } from '@halfstep/executor';
import { bitsOf, digitStarts, sortByKey } from '@halfstep/kernel';
import type { Chunk } from '../ids/chunks.ts';

/** Rows of a range of users, in input order. `order` lists them by user, then item, then input order. */
export interface Batch {
  readonly user: Int32Array;
  readonly item: Int32Array;
  readonly rating: Float32Array;
  /** Each row's place in the input. */
  readonly inputRow: Int32Array;
  readonly order: Int32Array;
}

const BATCH_ROWS = 2 ** 15;
/** More places to write at once would not stay in the cache. */
const MAX_BATCHES = 1024;

/** Sorts by user and item, a cache-sized batch at a time: one sort of all rows would miss the cache for each. */
export function* batchesByPair(
  rows: Chunk,
  { userCount, itemCount }: { readonly userCount: number; readonly itemCount: number },
  borrow: Borrow,
): Iterable<Batch> {
  const count = rows.user.length;
  const wanted = Math.min(Math.max(Math.ceil(count / BATCH_ROWS), 1), MAX_BATCHES);
  const userBits = bitsOf(Math.ceil(userCount / wanted));
  const starts = digitStarts(rows.user, userBits, bitsOf(userCount) - userBits);
  const [users, items, inputRows] = [0, 1, 2].map(() => borrow(Int32Array, count));
  const ratings = borrow(Float32Array, count);
  distribute(rows, userBits, starts.slice(), {
    user: users,
    item: items,
    rating: ratings,
    inputRow: inputRows,
  });
  for (let batch = 0; batch + 1 < starts.length; batch++) {
    const [user, item, inputRow] = [users, items, inputRows].map((all) =>
      all.subarray(starts[batch], starts[batch + 1]),
    );
    yield {
      user,
      item,
      rating: ratings.subarray(starts[batch], starts[batch + 1]),
      inputRow,
      order: sortByKey(sortByKey(undefined, item, bitsOf(itemCount)), user, userBits),
    };
  }
}

function distribute(
  { user, item, rating }: Chunk,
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
