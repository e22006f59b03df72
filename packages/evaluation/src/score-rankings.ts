import { InputError } from '@halfstep/errors';
import type { EvaluateOptions, Scores } from './evaluation.ts';
import { type HeldOut, groupByUser, itemsOf, wasSeen } from './held-out.ts';
import type { RankingMetric } from './metric.ts';
import { Popularity } from './popularity.ts';
import { RankingTally } from './ranking-tally.ts';
import type { Scorer } from './scorer.ts';

/** Bounds what one request may hold (64 MB), even when each list is the whole catalogue. */
const MAX_PLACES_PER_REQUEST = 2 ** 23;

export async function scoreRankings(
  scorer: Scorer,
  heldOut: HeldOut,
  metrics: readonly RankingMetric[],
  options: EvaluateOptions,
): Promise<Scores> {
  const { test, userRows, itemRows } = heldOut;
  const { includeSeen = false, relevantFrom } = options;
  const truth = groupByUser(
    test,
    (row) => isRelevant(test.rating[row], relevantFrom) && (includeSeen || !wasSeen(scorer, heldOut, row)),
  );
  const withTruth = userRows.map((_, user) => user).filter((user) => itemsOf(truth, user).length > 0);
  const known = withTruth.filter((user) => userRows[user] >= 0);
  const cold = options.coldUsers === 'popular' ? withTruth.filter((user) => userRows[user] < 0) : [];
  if (known.length + cold.length === 0) throw nobodyToScore(heldOut, withTruth.length, options);

  const k = Math.min(Math.max(...metrics.map((metric) => metric.k)), scorer.items.size);
  const popularity = new Popularity(scorer);
  const model = new RankingTally(metrics, scorer.items.size);
  const baseline = new RankingTally(metrics, scorer.items.size);
  const relevantTo = new Int32Array(scorer.items.size).fill(-1);
  const addUser = (user: number, list?: Int32Array): void => {
    const relevant = itemsOf(truth, user);
    for (const item of relevant) if (itemRows[item] >= 0) relevantTo[itemRows[item]] = user;
    const isHit = (item: number): boolean => relevantTo[item] === user;
    const popular = popularity.topItems(k, list && !includeSeen ? itemsOf(scorer.seen, userRows[user]) : []);
    model.add(list ?? popular, isHit, relevant.length);
    baseline.add(popular, isHit, relevant.length);
  };

  const usersPerRequest = Math.ceil(MAX_PLACES_PER_REQUEST / k);
  for (let start = 0; start < known.length; start += usersPerRequest) {
    const queries = known.subarray(start, start + usersPerRequest).map((user) => userRows[user]);
    let next = start;
    for await (const batch of scorer.topItems(queries, k, { includeSeen })) {
      for (let query = 0; query < batch.queries.length; query++) {
        addUser(known[next++], batch.rows.subarray(query * batch.k, (query + 1) * batch.k));
      }
    }
  }
  for (const user of cold) addUser(user);

  const byName = (tally: RankingTally): Map<string, number> =>
    new Map(tally.values().map((value, index) => [metrics[index].name, value]));
  return { model: byName(model), baseline: byName(baseline), count: known.length + cold.length };
}

function isRelevant(rating: number, relevantFrom: number | undefined): boolean {
  // Ratings are float32, where 3.6 is a little under the float64 3.6.
  return relevantFrom === undefined ? rating > 0 : rating >= Math.fround(relevantFrom);
}

function nobodyToScore({ test }: HeldOut, usersWithTruth: number, options: EvaluateOptions): InputError {
  const { relevantFrom } = options;
  let reason =
    'every relevant test pair of a known user was in the training data. ' +
    'Evaluate on held-out rows, or set includeSeen (--include-seen).';
  if (!test.rating.some((rating) => isRelevant(rating, relevantFrom))) {
    const wanted = relevantFrom === undefined ? 'above 0' : `of ${relevantFrom} or more`;
    reason = `no test row has a rating ${wanted}. Check the rating column, or lower relevantFrom.`;
  } else if (usersWithTruth > 0) {
    reason =
      'the model knows none of the users who have a relevant test item that is new to them. ' +
      'Check the user column, and that the test rows were held out from the same users.';
  }
  return new InputError('NOTHING_TO_SCORE', `Cannot compute ranking metrics: ${reason}`);
}
