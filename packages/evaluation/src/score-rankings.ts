import { InputError } from '@halfstep/errors';
import type { EvaluateOptions, Scores } from './evaluation.ts';
import { type HeldOut, groupByUser, itemsOf, wasSeen } from './held-out.ts';
import { ListJudge, type Truth } from './list-judge.ts';
import type { RankingMetric } from './metric.ts';
import { Popularity } from './popularity.ts';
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
  const newJudge = (): ListJudge => new ListJudge(metrics, scorer.items, options.ownMetrics);
  const [model, baseline, rivals] = [newJudge(), newJudge(), new Map<string, ListJudge>()];
  const relevantTo = new Int32Array(scorer.items.size).fill(-1);
  const truthOf = (user: number): Truth => {
    const relevant = itemsOf(truth, user);
    for (const item of relevant) if (itemRows[item] >= 0) relevantTo[itemRows[item]] = user;
    return {
      count: relevant.length,
      isHit: (item) => relevantTo[item] === user,
      ids: () => new Set(Array.from(relevant, (item) => test.items.id(item))),
    };
  };

  let recallSum = 0;
  const usersPerRequest = Math.ceil(MAX_PLACES_PER_REQUEST / k);
  for (let start = 0; start < known.length; start += usersPerRequest) {
    const queries = known.subarray(start, start + usersPerRequest).map((user) => userRows[user]);
    let next = start;
    for await (const batch of scorer.topItems(queries, k, { includeSeen })) {
      batch.queries.forEach((row, query) => {
        const held = truthOf(known[next++]);
        const listIn = (rows: Int32Array): Int32Array =>
          rows.subarray(query * batch.k, (query + 1) * batch.k);
        model.add(listIn(batch.rows), held);
        baseline.add(popularity.topItems(k, includeSeen ? [] : itemsOf(scorer.seen, row)), held);
        for (const [name, rows] of Object.entries(batch.rivals ?? {})) {
          if (!rivals.has(name)) rivals.set(name, newJudge());
          rivals.get(name)?.add(listIn(rows), held);
        }
        if (batch.candidates)
          recallSum += itemsOf(batch.candidates, query).filter(held.isHit).length / held.count;
      });
    }
  }
  for (const user of cold) {
    const [popular, held] = [popularity.topItems(k, [], scorer.eligible), truthOf(user)];
    for (const judge of [model, ...rivals.values()]) judge.add(popular, held);
    baseline.add(popularity.topItems(k, []), held);
  }

  const sources = Object.fromEntries(
    [...rivals].map(([name, judge]) => [name, Object.fromEntries(judge.values())]),
  );
  const comparison = rivals.size > 0 ? { sources, candidateRecall: recallSum / known.length } : undefined;
  return {
    model: model.values(),
    baseline: baseline.values(),
    count: known.length + cold.length,
    comparison,
  };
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
