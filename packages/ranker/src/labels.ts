import { isRelevant } from '@halfstep/evaluation';
import type { Block, Session } from '@halfstep/executor';
import { filterInteractions, sortRatings, type EncodedInteractions } from '@halfstep/interactions';
import { accumulate, allRows, entryOf, murmur3 } from '@halfstep/kernel';
import { PagedRows, Spool } from '@halfstep/resources';
import { packRows } from './batch-context.ts';
import type { FirstStage } from './first-stage.ts';
import { latestTime } from './history.ts';
import { DAY_SECONDS } from './sources/non-personalised.ts';

/** One user in this many is left out of the ranker's fit, to validate it on. */
const VALIDATION_STEP = 4;

/** Each user's held-out items that are relevant and new to them, ascending, with their weights for recency. */
export async function truthOf(
  stage: FirstStage,
  rows: EncodedInteractions,
  { relevantFrom, session }: { readonly relevantFrom?: number; readonly session?: Session } = {},
): Promise<PagedRows> {
  const { als, plan } = stage.snapshot;
  const [userRows, itemRows] = [rows.users.indicesIn(als.users.ids), rows.items.indicesIn(stage.items.ids)];
  const [latest, { weightDays }] = [latestTime(rows), plan.settings];
  const weightOf = (time: number | undefined): number =>
    time !== undefined && latest !== undefined && weightDays
      ? 2 ** ((time - latest) / 1e6 / DAY_SECONDS / weightDays)
      : 1;
  const relevant = await filterInteractions(
    rows,
    ({ user, item, rating }, row) =>
      isRelevant(rating[row], relevantFrom) && userRows[user[row]] >= 0 && itemRows[item[row]] >= 0,
  );
  const pairs = await sortRatings(relevant, { duplicates: 'latest', keepsTimes: true, session });
  relevant.release();

  const offsets = new Float64Array(als.users.ids.size + 1);
  const [columns, values] = [
    new Spool<Int32Array>(Int32Array, 'labels'),
    new Spool<Float32Array>(Float32Array, 'weights'),
  ];
  for (const { firstRow, ...block } of pairs.rows.blocks()) {
    const start = pairs.rows.offsets[firstRow];
    const times = pairs.times?.read(start, start + block.columns.length);
    const kept: number[] = [];
    for (let row = 0; row + 1 < block.offsets.length; row++) {
      if (block.offsets[row + 1] === block.offsets[row]) continue;
      const [user, before] = [userRows[firstRow + row], kept.length];
      const seen = stage.history.selectEntries(Int32Array.of(user));
      for (let entry = block.offsets[row]; entry < block.offsets[row + 1]; entry++)
        if (entryOf(seen, 0, itemRows[block.columns[entry]]) < 0) kept.push(entry);
      offsets[user + 1] = kept.length - before;
    }
    columns.append(Int32Array.from(kept, (entry) => itemRows[block.columns[entry]]));
    values.append(Float32Array.from(kept, (entry) => weightOf(times?.[entry])));
  }
  pairs.release();
  return new PagedRows(accumulate(offsets), columns, values);
}

export function packTruth(truth: PagedRows, users: Int32Array): Block {
  const chosen = truth.select(users);
  return { ...packRows('truth', chosen), truthWeights: chosen.values };
}

/** Divides the users who have a label, by id and seed, into those to fit on and those to validate on. */
export function splitUsers(
  { snapshot: { als, plan } }: FirstStage,
  { offsets }: PagedRows,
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
