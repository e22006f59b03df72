import { InputError } from '@halfstep/errors';
import { distinctEntries, emptyRows, rowOf, type SparseRows } from '@halfstep/kernel';
import { popularityRanking, summariseRatings, topOfRanking, type Model } from '@halfstep/model';
import type { EvaluateOptions, Scores } from './evaluation.ts';
import { readUsers, seenRows, type HeldOut, type HeldOutUsers } from './held-out.ts';
import { ListJudge, type Truth } from './list-judge.ts';
import type { RankingMetric } from './metric.ts';

const COLD_USERS_A_BATCH = 4096;

/** Each user's distinct test items that a list should hold. */
export function truthOf(
  { test }: HeldOutUsers,
  wasSeen: Uint8Array,
  { includeSeen, relevantFrom }: EvaluateOptions,
): SparseRows {
  return distinctEntries(
    test,
    (entry) => isRelevant(test.values[entry], relevantFrom) && (includeSeen || wasSeen[entry] === 0),
  );
}

/** `withTruth` names the test users who have a relevant item. */
export async function scoreRankings(
  model: Model,
  heldOut: HeldOut,
  withTruth: Int32Array,
  metrics: readonly RankingMetric[],
  options: EvaluateOptions,
): Promise<Scores> {
  const { test, userRows, itemRows } = heldOut;
  const { includeSeen = false, session, onProgress } = options;
  const known = withTruth.filter((user) => userRows[user] >= 0);
  const cold =
    options.coldUsers === 'popular' ? withTruth.filter((user) => userRows[user] < 0) : new Int32Array(0);
  if (known.length + cold.length === 0) throw nobodyToScore(heldOut, withTruth.length, options);

  const k = Math.min(Math.max(...metrics.map((metric) => metric.k)), model.items.ids.size);
  const popularity = popularityRanking(model);
  const newJudge = (): ListJudge => new ListJudge(metrics, model.items.ids, options.ownMetrics);
  const [own, baseline, bySource] = [newJudge(), newJudge(), new Map<string, ListJudge>()];
  const relevantTo = new Int32Array(model.items.ids.size).fill(-1);
  const read = (users: Int32Array): { seen: SparseRows; heldBy: (place: number) => Truth } => {
    const some = readUsers(model, heldOut, users);
    const truth = truthOf(some, seenRows(heldOut, some), options);
    return { seen: some.seen, heldBy: (place) => heldBy(users[place], rowOf(truth, place)) };
  };
  const heldBy = (user: number, relevant: Int32Array): Truth => {
    for (const item of relevant) if (itemRows[item] >= 0) relevantTo[itemRows[item]] = user;
    return {
      count: relevant.length,
      isHit: (item) => relevantTo[item] === user,
      ids: () => new Set(Array.from(relevant, (item) => test.items.id(item))),
    };
  };

  let [recallSum, done] = [0, 0];
  for await (const batch of model.top(
    known.map((user) => userRows[user]),
    k,
    { includeSeen, session, compare: true },
  )) {
    const some = read(known.subarray(done, (done += batch.queries.length)));
    onProgress?.('ranking', done, known.length);
    const exclude = includeSeen ? emptyRows(batch.queries.length) : some.seen;
    const popular = topOfRanking(popularity, { k, exclude }).rows;
    batch.queries.forEach((_, query) => {
      const held = some.heldBy(query);
      const listIn = (rows: Int32Array): Int32Array => rows.subarray(query * batch.k, (query + 1) * batch.k);
      own.add(listIn(batch.rows), held);
      baseline.add(popular.subarray(query * k, (query + 1) * k), held);
      for (const [name, rows] of Object.entries(batch.bySource ?? {})) {
        if (!bySource.has(name)) bySource.set(name, newJudge());
        bySource.get(name)?.add(listIn(rows), held);
      }
      if (batch.candidates)
        recallSum += rowOf(batch.candidates, query).filter(held.isHit).length / held.count;
    });
  }
  const [served, popular] = [model.eligible, undefined].map(
    (allowed) => topOfRanking(popularity, { k, exclude: emptyRows(1), allowed }).rows,
  );
  for (let start = 0; start < cold.length; start += COLD_USERS_A_BATCH) {
    const users = cold.subarray(start, start + COLD_USERS_A_BATCH);
    const some = read(users);
    users.forEach((_, place) => {
      const held = some.heldBy(place);
      for (const judge of [own, ...bySource.values()]) judge.add(served, held);
      baseline.add(popular, held);
    });
  }

  const sources = Object.fromEntries(
    [...bySource].map(([name, judge]) => [name, Object.fromEntries(judge.values())]),
  );
  const comparison = bySource.size > 0 ? { sources, candidateRecall: recallSum / known.length } : undefined;
  return {
    model: own.values(),
    baseline: baseline.values(),
    count: known.length + cold.length,
    comparison,
  };
}

/** Whether a held-out rating marks its item as one that the user should be recommended. */
export function isRelevant(rating: number, relevantFrom: number | undefined): boolean {
  // Ratings are float32, where 3.6 is a little under the float64 3.6.
  return relevantFrom === undefined ? rating > 0 : rating >= Math.fround(relevantFrom);
}

function nobodyToScore({ test }: HeldOut, usersWithTruth: number, options: EvaluateOptions): InputError {
  const { relevantFrom } = options;
  let reason =
    'every relevant test pair of a known user was in the training data. ' +
    'Evaluate on held-out rows, or set includeSeen (--include-seen).';
  if (!isRelevant(summariseRatings(test.rows.values).highest, relevantFrom)) {
    const wanted = relevantFrom === undefined ? 'above 0' : `of ${relevantFrom} or more`;
    reason = `no test row has a rating ${wanted}. Check the rating column, or lower relevantFrom.`;
  } else if (usersWithTruth > 0) {
    reason =
      'the model knows none of the users who have a relevant test item that is new to them. ' +
      'Check the user column, and that the test rows were held out from the same users.';
  }
  return new InputError('NOTHING_TO_SCORE', `Cannot compute ranking metrics: ${reason}`);
}
