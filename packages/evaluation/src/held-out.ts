import type { EncodedInteractions } from '@halfstep/data';
import type { ItemsByUser, Scorer } from './scorer.ts';

/** Test rows, matched by id to a model's rows. */
export interface HeldOut {
  readonly test: EncodedInteractions;
  /** For each test user, the model's row, or −1 for a cold one. */
  readonly userRows: Int32Array;
  /** Likewise for items. */
  readonly itemRows: Int32Array;
}

export function matchHeldOut(scorer: Scorer, test: EncodedInteractions): HeldOut {
  return { test, userRows: test.users.indicesIn(scorer.users), itemRows: test.items.indicesIn(scorer.items) };
}

/** Each test user's distinct test items, among the rows that `keep` accepts. */
export function groupByUser(test: EncodedInteractions, keep: (row: number) => boolean): ItemsByUser {
  const kept = new Uint8Array(test.user.length);
  const starts = new Int32Array(test.users.size + 1);
  for (let row = 0; row < kept.length; row++) {
    kept[row] = Number(keep(row));
    starts[test.user[row] + 1] += kept[row];
  }
  for (let user = 0; user < test.users.size; user++) starts[user + 1] += starts[user];

  const columns = new Int32Array(starts[test.users.size]);
  const next = starts.slice();
  for (let row = 0; row < kept.length; row++) {
    if (kept[row]) columns[next[test.user[row]]++] = test.item[row];
  }

  const offsets = new Int32Array(starts.length);
  let end = 0;
  for (let user = 0; user < test.users.size; user++) {
    for (const item of columns.subarray(starts[user], starts[user + 1]).sort()) {
      if (end === offsets[user] || columns[end - 1] !== item) columns[end++] = item;
    }
    offsets[user + 1] = end;
  }
  return { offsets, columns: columns.subarray(0, end) };
}

export function itemsOf({ offsets, columns }: ItemsByUser, user: number): Int32Array {
  return columns.subarray(offsets[user], offsets[user + 1]);
}

/** Whether the model was trained on the pair in this test row. */
export function wasSeen({ seen }: Scorer, { test, userRows, itemRows }: HeldOut, row: number): boolean {
  const user = userRows[test.user[row]];
  const item = itemRows[test.item[row]];
  if (user < 0 || item < 0) return false;
  let low = seen.offsets[user];
  let high = seen.offsets[user + 1] - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    if (seen.columns[middle] === item) return true;
    if (seen.columns[middle] < item) low = middle + 1;
    else high = middle - 1;
  }
  return false;
}
