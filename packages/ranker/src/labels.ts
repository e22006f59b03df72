import { murmur3, type EncodedInteractions } from '@halfstep/data';
import type { Block } from '@halfstep/executor';
import { selectRows, weightedRows, type WeightedRows } from '@halfstep/features';
import { allRows, offsetsOf } from '@halfstep/search';
import type { FirstStage } from './first-stage.ts';
import { latestTime } from './history.ts';
import { entryOf } from './rows.ts';
import { packRows } from './scene.ts';
import { DAY_SECONDS } from './sources/charts.ts';

/** One user in this many is kept from the fit, to judge it. */
const VALIDATION_STEP = 4;

/** Each user's held-out items that are relevant and new to them, ascending, with their weights for recency. */
export function truthOf(stage: FirstStage, rows: EncodedInteractions, relevantFrom?: number): WeightedRows {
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
    .filter((row) =>
      relevantFrom === undefined ? rating[row] > 0 : rating[row] >= Math.fround(relevantFrom),
    )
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
  return weightedRows({ offsets, columns }, stage.items.ids.size, Float32Array.from(kept, weightOf));
}

export function packTruth(truth: WeightedRows, users: Int32Array): Block {
  const chosen = selectRows(truth, users);
  return { ...packRows('truth', chosen), truthWeights: chosen.values };
}

/** Draws, by id and seed, from the users who have a label. */
export function dealUsers(
  { snapshot: { als, plan } }: FirstStage,
  { offsets }: WeightedRows,
  teachers: Uint8Array,
): { fitting: Int32Array; validating: Int32Array } {
  const { ids } = als.users;
  const draws = allRows(ids.size).map((user) =>
    murmur3(ids.bytes.subarray(ids.offsets[user], ids.offsets[user + 1]), plan.settings.seed | 0),
  );
  const drawn = allRows(ids.size)
    .filter((user) => teachers[user] === 1 && offsets[user + 1] > offsets[user])
    .sort((left, right) => draws[left] - draws[right] || left - right)
    .subarray(0, plan.settings.maxUsers);
  return {
    fitting: drawn.filter((_, place) => place % VALIDATION_STEP !== 1).sort(),
    validating: drawn.filter((_, place) => place % VALIDATION_STEP === 1).sort(),
  };
}
