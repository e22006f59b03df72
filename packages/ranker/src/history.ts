import type { AlsModel } from '@halfstep/als';
import type { EncodedInteractions } from '@halfstep/data';
import { rowOf, type SparseRows } from '@halfstep/kernel';
import { allRows } from '@halfstep/search';
import { entryOf, joinRows } from './rows.ts';

export type RatedRows = AlsModel['history'];

/** The age of a row with no time: older than any other. */
const UNKNOWN_AGE = 2 ** 31 - 1;
/** Without times no item is more recent than another, so an even sample of a long history stands for it. */
const MAX_UNTIMED_ITEMS = 500;

/** Each user's distinct items rated above 0. */
export function likedRows({ offsets, columns, ratings }: RatedRows): SparseRows {
  const liked = { offsets: new Int32Array(offsets.length), columns: new Int32Array(columns.length) };
  let size = 0;
  for (let user = 0; user + 1 < offsets.length; user++) {
    for (let entry = offsets[user]; entry < offsets[user + 1]; entry++) {
      const isRepeat = size > liked.offsets[user] && liked.columns[size - 1] === columns[entry];
      if (ratings[entry] > 0 && !isRepeat) liked.columns[size++] = columns[entry];
    }
    liked.offsets[user + 1] = size;
  }
  return { offsets: liked.offsets, columns: liked.columns.subarray(0, size) };
}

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
