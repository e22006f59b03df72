import { isRelevant } from '@halfstep/evaluation';
import type { Block } from '@halfstep/executor';
import type { EncodedInteractions } from '@halfstep/interactions';
import { allRows, entryOf, murmur3, offsetsOf, selectRows, type SparseRows } from '@halfstep/kernel';
import { packRows } from './batch-context.ts';
import type { FirstStage } from './first-stage.ts';
import { latestTime } from './history.ts';
import { DAY_SECONDS } from './sources/non-personalised.ts';

/** One user in this many is left out of the ranker's fit, to validate it on. */
const VALIDATION_STEP = 4;

/** Each user's held-out items that are relevant and new to them, ascending, with their weights for recency. */
export function truthOf(
  stage: FirstStage,
  rows: EncodedInteractions,
  relevantFrom?: number,
): Required<SparseRows> {
  const { als, plan } = stage.snapshot;
  const [userRows, itemRows] = [rows.users.indicesIn(als.users.ids), rows.items.indicesIn(stage.items.ids)];
  const [user, item] = [rows.user.map((row) => userRows[row]), rows.item.map((row) => itemRows[row])];
  const { rating, time } = rows;
  const [latest, { weightDays }] = [latestTime(rows), plan.settings];
  const weightOf = (row: number): number =>
    time && latest !== undefined && weightDays
      ? 2 ** ((time[row] - latest) / 1e6 / DAY_SECONDS / weightDays)
      : 1;
  const kept = allRows(user.length)
    .filter((row) => isRelevant(rating[row], relevantFrom))
    .filter((row) => user[row] >= 0 && item[row] >= 0 && entryOf(stage.history, user[row], item[row]) < 0)
    .sort(
      (left, right) =>
        user[left] - user[right] || item[left] - item[right] || weightOf(right) - weightOf(left),
    )
    .filter((row, at, all) => at === 0 || user[row] !== user[all[at - 1]] || item[row] !== item[all[at - 1]]);
  const offsets = offsetsOf(
    kept.map((row) => user[row]),
    als.users.ids.size,
  );
  const columns = kept.map((row) => item[row]);
  return { offsets, columns, values: Float32Array.from(kept, weightOf) };
}

export function packTruth(truth: Required<SparseRows>, users: Int32Array): Block {
  const chosen = selectRows(truth, users);
  return { ...packRows('truth', chosen), truthWeights: chosen.values };
}

/** Divides the users who have a label, by id and seed, into those to fit on and those to validate on. */
export function splitUsers(
  { snapshot: { als, plan } }: FirstStage,
  { offsets }: Required<SparseRows>,
  trainableUsers: Uint8Array,
): { fitting: Int32Array; validating: Int32Array } {
  const { ids } = als.users;
  const draws = allRows(ids.size).map((user) =>
    murmur3(ids.bytes.subarray(ids.offsets[user], ids.offsets[user + 1]), plan.settings.seed | 0),
  );
  const drawn = allRows(ids.size)
    .filter((user) => trainableUsers[user] === 1 && offsets[user + 1] > offsets[user])
    .sort((left, right) => draws[left] - draws[right] || left - right)
    .subarray(0, plan.settings.maxUsers);
  return {
    fitting: drawn.filter((_, place) => place % VALIDATION_STEP !== 1).sort(),
    validating: drawn.filter((_, place) => place % VALIDATION_STEP === 1).sort(),
  };
}
