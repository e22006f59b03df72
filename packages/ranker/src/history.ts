import type { Session } from '@halfstep/executor';
import { sortRatings, type EncodedInteractions } from '@halfstep/interactions';
import { allRows, entryOf, joinRows, rowOf, type SparseRows } from '@halfstep/kernel';
import { likedRows } from '@halfstep/model';
import { Spool, type PagedArray, type PagedRows } from '@halfstep/resources';

/** The age of a row with no time: older than any other. */
const UNKNOWN_AGE = 2 ** 31 - 1;
/** Without times no item is more recent than another, so an even sample of a long history stands for it. */
const MAX_UNTIMED_ITEMS = 500;

/** In microseconds; nothing if no row has a time. */
export function latestTime({ time }: EncodedInteractions): number | undefined {
  let latest = -Infinity;
  for (const some of time?.slices() ?? []) latest = some.reduce((most, each) => Math.max(most, each), latest);
  return latest === -Infinity ? undefined : latest;
}

/** Seconds from each liked pair's last row to `cutoff`. `history` is in the dictionaries of `rows`. */
export async function agesOf(
  history: PagedRows,
  rows: EncodedInteractions,
  cutoff: number,
  session?: Session,
): Promise<PagedArray<Int32Array>> {
  const latest = await sortRatings(rows, { duplicates: 'latest', keepsTimes: true, session });
  const ages = new Spool<Int32Array>(Int32Array, 'ages');
  for (const block of history.blocks()) {
    const [liked, end] = [likedRows(block), block.firstRow + block.offsets.length - 1];
    const pairs = latest.rows.slice(block.firstRow, end);
    const times = latest.times?.read(latest.rows.offsets[block.firstRow], latest.rows.offsets[end]) ?? [];
    const some = new Int32Array(liked.columns.length);
    for (let user = 0; user + 1 < liked.offsets.length; user++) {
      for (let entry = liked.offsets[user]; entry < liked.offsets[user + 1]; entry++)
        some[entry] = Math.min(
          UNKNOWN_AGE,
          (cutoff - times[entryOf(pairs, user, liked.columns[entry])]) / 1e6,
        );
    }
    ages.append(some);
  }
  latest.release();
  return ages;
}

/** `ages` lines up with the entries of `liked`. */
export function recentRows(liked: SparseRows, ages: Int32Array | undefined, count: number): SparseRows {
  return joinRows(
    Array.from(allRows(liked.offsets.length - 1), (user) => {
      const [items, start] = [rowOf(liked, user), liked.offsets[user]];
      if (!ages) {
        const step = Math.ceil(items.length / MAX_UNTIMED_ITEMS);
        return items.filter((_, place) => place % step === 0);
      }
      return allRows(items.length)
        .sort((left, right) => ages[start + left] - ages[start + right] || right - left)
        .subarray(0, count)
        .map((place) => items[place]);
    }),
  );
}

/** One user's recent items: `latest` and then `earlier`, each once, and only those that are still `liked`. */
export function withLatest(
  latest: Int32Array,
  earlier: SparseRows,
  liked: SparseRows,
  count: number,
): SparseRows {
  const items = [...new Set([...latest, ...earlier.columns])];
  return joinRows([items.filter((item) => entryOf(liked, 0, item) >= 0).slice(0, count)]);
}
