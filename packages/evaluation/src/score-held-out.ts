import { setImmediate as nextTurn } from 'node:timers/promises';
import { allRows, distinctEntries } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';
import type { EvaluateOptions } from './evaluation.ts';
import { batchesOfUsers, seenRows, type HeldOut } from './held-out.ts';
import type { Estimates } from './intervals/estimate.ts';
import { mergeByName, type Contest, type Measurement } from './measurement.ts';
import { parseMetric } from './metric.ts';
import { scoreRankings, truthOf } from './score-rankings.ts';
import { RatingScorer } from './score-ratings.ts';
import { SEGMENTS } from './segments.ts';

export async function scoreHeldOut(
  model: Model,
  heldOut: HeldOut,
  options: EvaluateOptions,
): Promise<Measurement> {
  const { test, userRows, itemRows } = heldOut;
  const metrics = options.metrics.map(parseMetric);
  const ofRatings = metrics.filter((metric) => metric.family === 'rating');
  const ofRankings = metrics.filter((metric) => metric.family === 'ranking');
  const ratingScorer = ofRatings.length > 0 ? new RatingScorer(model, heldOut, options) : undefined;
  const hasTruth = new Uint8Array(test.users.size);
  let [coldRows, seenPairs] = [0, 0];
  for (const batch of batchesOfUsers(model, heldOut)) {
    const wasSeen = seenRows(heldOut, batch);
    const truth = truthOf(batch, wasSeen, options);
    batch.users.forEach((user, place) => {
      hasTruth[user] = Number(truth.offsets[place + 1] > truth.offsets[place]);
      for (let entry = batch.test.offsets[place]; entry < batch.test.offsets[place + 1]; entry++)
        coldRows += Number(userRows[user] < 0 || itemRows[batch.test.columns[entry]] < 0);
    });
    seenPairs += distinctEntries(batch.test, (entry) => wasSeen[entry] === 1).columns.length;
    ratingScorer?.add(batch, wasSeen);
    options.onProgress?.('scoring', batch.users[batch.users.length - 1] + 1, test.users.size);
    await nextTurn();
  }
  const ratings = ratingScorer?.scores(ofRatings);
  const withTruth = allRows(hasTruth.length).filter((user) => hasTruth[user]);
  const rankings =
    ofRankings.length > 0 ? await scoreRankings(model, heldOut, withTruth, ofRankings, options) : undefined;

  const families = [ratings ?? [], rankings ?? []].flat();
  const names = [...options.metrics, ...Object.keys(options.ownMetrics ?? {})];
  const segments = mergeByName(
    families.map((family) => family.segments),
    (parts) => ({ ...parts[0], ...joined(parts, names) }),
  );
  return {
    ...rankings,
    overall: joined(
      families.map(({ overall }) => overall),
      names,
    ),
    segments: inOrder(
      segments,
      SEGMENTS.map(({ name }) => name),
    ),
    userScores: { users: test.users, tables: families.map(({ table }) => table) },
    counts: {
      testRows: test.rows.entryCount,
      testUsers: test.users.size,
      scoredUsers: rankings?.count ?? 0,
      scoredRows: ratings?.count ?? 0,
      coldUsers: userRows.filter((row) => row < 0).length,
      coldItems: itemRows.filter((row) => row < 0).length,
      coldRows,
      seenPairs,
    },
  };
}

/** The metrics of both families, in the order in which they were asked for. */
function joined(families: readonly Contest[], names: readonly string[]): Contest {
  const side = (key: keyof Contest): Estimates =>
    inOrder(new Map(families.flatMap((family) => [...family[key]])), names);
  return { model: side('model'), baseline: side('baseline') };
}

function inOrder<Part>(parts: ReadonlyMap<string, Part>, names: readonly string[]): Map<string, Part> {
  return new Map([...parts].sort(([left], [right]) => names.indexOf(left) - names.indexOf(right)));
}
