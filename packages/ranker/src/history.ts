import type { EncodedInteractions } from '@halfstep/interactions';
import { allRows, entryOf, joinRows, rowOf, type SparseRows } from '@halfstep/kernel';

/** The age of a row with no time: older than any other. */
const UNKNOWN_AGE = 2 ** 31 - 1;
/** Without times no item is more recent than another, so an even sample of a long history stands for it. */
const MAX_UNTIMED_ITEMS = 500;

/** In microseconds; nothing if no row has a time. */
export function latestTime({ time }: EncodedInteractions): number | undefined {
  const latest = time?.reduce((most, each) => Math.max(most, each), -Infinity);
  return latest === -Infinity ? undefined : latest;
}

/** Seconds from each pair's last row to the last row of all. `pairs` are in the dictionaries of `rows`. */
export function agesOf(pairs: SparseRows, rows: EncodedInteractions): Int32Array | undefined {
  const [{ user, item, time }, cutoff] = [rows, latestTime(rows)];
  if (!time || cutoff === undefined) return undefined;
  const ages = new Int32Array(pairs.columns.length).fill(UNKNOWN_AGE);
  for (let row = 0; row < user.length; row++) {
    const entry = entryOf(pairs, user[row], item[row]);
    if (entry >= 0) ages[entry] = Math.min(ages[entry], (cutoff - time[row]) / 1e6);
  }
  return ages;
}

export function recentRows(
  liked: SparseRows,
  ages: Int32Array | undefined,
  users: Int32Array,
  count: number,
): SparseRows {
  return joinRows(
    Array.from(users, (user) => {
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
