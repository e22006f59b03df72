import type { EncodedInteractions } from '@halfstep/interactions';
import { accumulate, distinctEntries, entryOf, rowOf, type SparseRows } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';

/** Test rows, matched by id to a model's rows. */
export interface HeldOut {
  readonly test: EncodedInteractions;
  /** For each test user, the model's row, or −1 for a cold one. */
  readonly userRows: Int32Array;
  /** Likewise for items. */
  readonly itemRows: Int32Array;
}

export function matchHeldOut(model: Model, test: EncodedInteractions): HeldOut {
  return {
    test,
    userRows: test.users.indicesIn(model.users.ids),
    itemRows: test.items.indicesIn(model.items.ids),
  };
}

/** Each test user's distinct test items, among the rows that `keep` accepts. */
export function groupByUser(test: EncodedInteractions, keep: (row: number) => boolean): SparseRows {
  const [kept, offsets] = [new Uint8Array(test.user.length), new Int32Array(test.users.size + 1)];
  for (let row = 0; row < kept.length; row++) {
    kept[row] = Number(keep(row));
    offsets[test.user[row] + 1] += kept[row];
  }
  const next = accumulate(offsets).slice();
  const items = { offsets, columns: new Int32Array(offsets[test.users.size]) };
  for (let row = 0; row < kept.length; row++)
    if (kept[row]) items.columns[next[test.user[row]]++] = test.item[row];
  for (let user = 0; user < test.users.size; user++) rowOf(items, user).sort();
  return distinctEntries(items);
}

/** Whether the model was trained on the pair in this test row. */
export function wasSeen({ history }: Model, { test, userRows, itemRows }: HeldOut, row: number): boolean {
  const user = userRows[test.user[row]];
  return user >= 0 && entryOf(history, user, itemRows[test.item[row]]) >= 0;
}
