import { InputError } from '@halfstep/errors';
import { distinctEntries, emptyRows, rowOf, type SparseRows } from '@halfstep/kernel';
import { popularLists, summariseRatings, type Model } from '@halfstep/model';
import type { EvaluateOptions } from './evaluation.ts';
import { readUsers, seenRows, type HeldOut, type HeldOutUsers } from './held-out.ts';
import { groupOf } from './intervals/estimate.ts';
import { UserSums } from './intervals/user-sums.ts';
import { ListContest, type TestUser } from './list-contest.ts';
import { ListJudge } from './list-judge.ts';
import { listsToScore } from './lists-to-score.ts';
import type { FamilyScores } from './measurement.ts';
import type { RankingMetric } from './metric.ts';
import { meanOfLists } from './ranking-tally.ts';
import { Spread } from './spread.ts';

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
): Promise<FamilyScores> {
  const { test, userRows } = heldOut;
  const { includeSeen = false, onProgress } = options;
  const known = withTruth.filter((user) => userRows[user] >= 0);
  const cold =
    options.coldUsers === 'popular' ? withTruth.filter((user) => userRows[user] < 0) : new Int32Array(0);
  if (known.length + cold.length === 0) throw nobodyToScore(heldOut, withTruth.length, options);

  const k = Math.min(Math.max(...metrics.map((metric) => metric.k)), model.items.ids.size);
  const contest = new ListContest(model, metrics, options);
  const spread = Spread.of(model, metrics, options);
  const [bySource, candidateRecall] = [new Map<string, ListJudge>(), new UserSums(2)];
  const { terms: latest } = contest.model.tally;
  const terms = new Float32Array(test.users.size * latest.length);
  const read = testUserReader(model, heldOut, options);

  let done = 0;
  for await (const batch of listsToScore(model, heldOut, known, k, options)) {
    const users = known.subarray(done, (done += batch.queries.length));
    const some = read(users);
    onProgress?.('ranking', done, known.length);
    const exclude = includeSeen ? emptyRows(users.length) : some.seen;
    const { rows: popular } = await popularLists(model, { k, exclude });
    users.forEach((user, query) => {
      const held = some.userAt(query);
      const listIn = (rows: Int32Array): Int32Array => rows.subarray(query * batch.k, (query + 1) * batch.k);
      const popularList = popular.subarray(query * k, (query + 1) * k);
      contest.add(listIn(batch.rows), popularList, held);
      terms.set(latest, user * latest.length);
      spread?.add(held.row, listIn(batch.rows), popularList);
      for (const [name, rows] of Object.entries(batch.bySource ?? {})) {
        if (!bySource.has(name))
          bySource.set(name, new ListJudge(metrics, model.items.ids, options.ownMetrics));
        bySource.get(name)?.add(listIn(rows), held);
      }
      if (batch.candidates)
        candidateRecall.add(held.group, [
          1,
          rowOf(batch.candidates, query).filter(held.isHit).length / held.count,
        ]);
    });
  }
  const { rows: fallback } = await popularLists(model, { k, exclude: emptyRows(1) });
  for (let start = 0; start < cold.length; start += COLD_USERS_A_BATCH) {
    const users = cold.subarray(start, start + COLD_USERS_A_BATCH);
    const some = read(users);
    users.forEach((user, place) => {
      const held = some.userAt(place);
      contest.add(fallback, fallback, held);
      terms.set(latest, user * latest.length);
      for (const judge of bySource.values()) judge.add(fallback, held);
    });
  }

  return {
    ...contest.results(),
    ...(bySource.size > 0 && {
      sources: new Map([...bySource].map(([name, judge]) => [name, judge.estimates()])),
      served: model.served,
      candidateRecall: meanOfLists(candidateRecall, 0),
    }),
    lists: await spread?.finish(),
    count: known.length + cold.length,
    table: { metrics: metrics.map(({ name }) => name), terms, width: latest.length },
  };
}

/** Reads some test users at a time. All share one mark for each item, so a `TestUser` holds only until the next. */
function testUserReader(
  model: Model,
  heldOut: HeldOut,
  options: EvaluateOptions,
): (users: Int32Array) => { seen: SparseRows; userAt(place: number): TestUser } {
  const { test, userRows, itemRows } = heldOut;
  const relevantTo = new Int32Array(model.items.ids.size).fill(-1);
  return (users) => {
    const some = readUsers(model, heldOut, users);
    const truth = truthOf(some, seenRows(heldOut, some), options);
    const userAt = (place: number): TestUser => {
      const [user, items] = [users[place], rowOf(truth, place)];
      const relevant = items.map((item) => itemRows[item]);
      for (const row of relevant) if (row >= 0) relevantTo[row] = user;
      return {
        ...{ row: userRows[user], group: groupOf(test.users, user), relevant, count: items.length },
        isHit: (item) => relevantTo[item] === user,
        ids: () => new Set(Array.from(items, (item) => test.items.id(item))),
      };
    };
    return { seen: some.seen, userAt };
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
