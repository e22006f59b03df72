import { packRuns } from '@halfstep/executor';
import type { RatingMatrix } from '@halfstep/interactions';
import { allRows, entryOf, type SparseRows } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';
import { memoryBudget } from '@halfstep/resources';

/** Test rows by user, matched by id to a model's rows. */
export interface HeldOut {
  readonly test: RatingMatrix;
  /** For each test user, the model's row, or −1 for a cold one. */
  readonly userRows: Int32Array;
  /** Likewise for items. */
  readonly itemRows: Int32Array;
  /** A model to be compared with. What it was trained on is no test of either. */
  readonly rival?: Pick<HeldOut, 'userRows' | 'itemRows'> & Pick<Model, 'history' | 'items'>;
}

/** Some test users, each with a row of `test` and one of `seen`. */
export interface HeldOutUsers {
  readonly users: Int32Array;
  readonly test: Required<SparseRows>;
  /** The model's items that they were trained on. */
  readonly seen: SparseRows;
}

/** Bounds the test rows and the history that are read at once. */
const BATCH_ENTRIES = 2 ** 18;

export function matchHeldOut(model: Model, test: RatingMatrix): HeldOut {
  return {
    test,
    userRows: test.users.indicesIn(model.users.ids),
    itemRows: test.items.indicesIn(model.items.ids),
  };
}

export function readUsers({ history }: Model, { test, userRows }: HeldOut, users: Int32Array): HeldOutUsers {
  return {
    users,
    test: test.rows.select(users),
    seen: history.selectEntries(users.map((user) => userRows[user])),
  };
}

/** Every test user in order, a few at a time. */
export function* batchesOfUsers(model: Model, heldOut: HeldOut): Generator<HeldOutUsers> {
  const { test, userRows } = heldOut;
  const entriesOf = (user: number): number =>
    test.rows.lengthOf(user) + (userRows[user] < 0 ? 0 : model.history.lengthOf(userRows[user]));
  const runs = packRuns(test.users.size, entriesOf, BATCH_ENTRIES);
  for (let run = 0; run + 1 < runs.length; run++) {
    yield readUsers(
      model,
      heldOut,
      allRows(runs[run + 1] - runs[run]).map((place) => runs[run] + place),
    );
    memoryBudget.tidy();
  }
}

/** A byte for each test row: 1 if the model, or its rival, was trained on its pair. */
export function seenRows({ itemRows, rival }: HeldOut, { users, test, seen }: HeldOutUsers): Uint8Array {
  const wasSeen = new Uint8Array(test.columns.length);
  const mark = (history: SparseRows, rows: Int32Array): void => {
    for (let place = 0; place < users.length; place++) {
      for (let entry = test.offsets[place]; entry < test.offsets[place + 1]; entry++)
        if (entryOf(history, place, rows[test.columns[entry]]) >= 0) wasSeen[entry] = 1;
    }
  };
  mark(seen, itemRows);
  if (rival) mark(rival.history.selectEntries(users.map((user) => rival.userRows[user])), rival.itemRows);
  return wasSeen;
}
