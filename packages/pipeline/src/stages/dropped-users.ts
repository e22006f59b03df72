import {
  encodeInteractions,
  filterInteractions,
  IdDictionary,
  Labels,
  labelsFor,
  sortRatings,
} from '@halfstep/interactions';
import { rowOf } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';
import type { ColdUser } from '@halfstep/serving';
import type { Inputs } from './inputs.ts';
import type { Run } from './run.ts';

/** Users with rows in the source whom cleaning kept out of the model, less those it blocked by name. */
export async function droppedUsers(
  { session, progress: onProgress }: Run,
  model: Model,
  { loaded, labels }: Inputs,
  blocked: readonly string[] = [],
): Promise<Iterable<ColdUser>> {
  const all = await encodeInteractions(loaded, { onProgress });
  const { users, items } = all;
  const [userRows, itemRows] = [users.indicesIn(model.users.ids), items.indicesIn(model.items.ids)];
  const blockedRows = users.indicesIn(IdDictionary.of(blocked));
  const isDropped = (user: number): boolean => userRows[user] < 0 && blockedRows[user] < 0;
  const theirs = await filterInteractions(
    all,
    ({ user, item }, row) => isDropped(user[row]) && itemRows[item[row]] >= 0,
  );
  all.release();
  const { rows } = await sortRatings(theirs, { duplicates: 'latest', session }).finally(theirs.release);
  const names = labels.users && Labels.of(await labelsFor(labels.users, users));
  return {
    *[Symbol.iterator]() {
      for (const block of rows.blocks()) {
        for (let row = 0, user = block.firstRow; row + 1 < block.offsets.length; row++, user++) {
          if (!isDropped(user)) continue;
          yield {
            id: users.id(user),
            label: names?.get(user),
            seen: Array.from(rowOf(block, row), (item) => itemRows[item]),
          };
        }
      }
    },
  };
}
