import { InputError } from '@halfstep/errors';
import { emptyRows, rowOf, selectRows, withoutValues } from '@halfstep/kernel';
import { popularityRanking, topOfRanking, type Model } from '@halfstep/model';
import type { EvaluateOptions, Scores } from './evaluation.ts';
import { groupByUser, wasSeen, type HeldOut } from './held-out.ts';
import { ListJudge, type Truth } from './list-judge.ts';
import type { RankingMetric } from './metric.ts';

/** Users are ranked in parts of this many list places (64 MB), which matters when each list is the whole catalogue. */
const MAX_PLACES_PER_REQUEST = 2 ** 23;

export async function scoreRankings(
  model: Model,
  heldOut: HeldOut,
  metrics: readonly RankingMetric[],
  options: EvaluateOptions,
): Promise<Scores> {
  const { test, userRows, itemRows } = heldOut;
  const { includeSeen = false, relevantFrom, session } = options;
  const truth = groupByUser(
    test,
    (row) => isRelevant(test.rating[row], relevantFrom) && (includeSeen || !wasSeen(model, heldOut, row)),
  );
  const withTruth = userRows.map((_, user) => user).filter((user) => rowOf(truth, user).length > 0);
  const known = withTruth.filter((user) => userRows[user] >= 0);
  const cold = options.coldUsers === 'popular' ? withTruth.filter((user) => userRows[user] < 0) : [];
  if (known.length + cold.length === 0) throw nobodyToScore(heldOut, withTruth.length, options);

  const k = Math.min(Math.max(...metrics.map((metric) => metric.k)), model.items.ids.size);
  const popularity = popularityRanking(model);
  const newJudge = (): ListJudge => new ListJudge(metrics, model.items.ids, options.ownMetrics);
  const [own, baseline, bySource] = [newJudge(), newJudge(), new Map<string, ListJudge>()];
  const relevantTo = new Int32Array(model.items.ids.size).fill(-1);
  const truthOf = (user: number): Truth => {
    const relevant = rowOf(truth, user);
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
    for await (const batch of model.top(queries, k, { includeSeen, session, compare: true })) {
      const exclude = includeSeen
        ? emptyRows(batch.queries.length)
        : selectRows(withoutValues(model.history), batch.queries);
      const popular = topOfRanking(popularity, { k, exclude }).rows;
      batch.queries.forEach((_, query) => {
        const held = truthOf(known[next++]);
        const listIn = (rows: Int32Array): Int32Array =>
          rows.subarray(query * batch.k, (query + 1) * batch.k);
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
  }
  const [served, popular] = [model.eligible, undefined].map(
    (allowed) => topOfRanking(popularity, { k, exclude: emptyRows(1), allowed }).rows,
  );
  for (const user of cold) {
    const held = truthOf(user);
    for (const judge of [own, ...bySource.values()]) judge.add(served, held);
    baseline.add(popular, held);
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
