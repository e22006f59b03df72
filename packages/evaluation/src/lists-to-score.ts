import { entryOf, rowOf } from '@halfstep/kernel';
import type { ListBatch, Model } from '@halfstep/model';
import type { EvaluateOptions } from './evaluation.ts';
import type { HeldOut } from './held-out.ts';

const USERS_A_ROUND = 4096;

/**
 * The lists of these test users, whom the model knows. An item that a rival was trained on can be no hit, so it
 * must not take up a place either, or the model with the longer history would always win.
 */
export async function* listsToScore(
  model: Model,
  { userRows, rival }: HeldOut,
  users: Int32Array,
  k: number,
  { includeSeen = false, session }: EvaluateOptions,
): AsyncGenerator<Pick<ListBatch, 'queries' | 'k' | 'rows' | 'bySource' | 'candidates'>> {
  const rows = users.map((user) => userRows[user]);
  if (!rival || includeSeen) return yield* model.top(rows, k, { includeSeen, session, compare: !rival });

  const ownItems = rival.items.ids.indicesIn(model.items.ids);
  for (let start = 0; start < users.length; start += USERS_A_ROUND) {
    const some = rows.subarray(start, start + USERS_A_ROUND);
    const own = model.history.selectEntries(some);
    const theirs = rival.history.selectEntries(
      users.slice(start, start + USERS_A_ROUND).map((user) => rival.userRows[user]),
    );
    const barred = Array.from(some, (_, at) =>
      rowOf(theirs, at)
        .map((item) => ownItems[item])
        .filter((item) => item >= 0 && entryOf(own, at, item) < 0),
    );
    const spare = barred.reduce((most, { length }) => Math.max(most, length), 0);
    let done = 0;
    for await (const batch of model.top(some, Math.min(k + spare, model.items.ids.size), { session })) {
      const lists = new Int32Array(batch.queries.length * k).fill(-1);
      batch.queries.forEach((_, query) => {
        const isBarred = new Set(barred[done++]);
        const list = batch.rows.subarray(query * batch.k, (query + 1) * batch.k);
        lists.set(list.filter((item) => !isBarred.has(item)).subarray(0, k), query * k);
      });
      yield { queries: batch.queries, k, rows: lists };
    }
  }
}
