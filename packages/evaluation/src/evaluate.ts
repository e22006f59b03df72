import { setImmediate as nextTurn } from 'node:timers/promises';
import { InputError } from '@halfstep/errors';
import { sortRatings, type EncodedInteractions } from '@halfstep/interactions';
import { allRows, distinctEntries } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';
import type { EvaluateOptions, Evaluation, Scores } from './evaluation.ts';
import { batchesOfUsers, matchHeldOut, seenRows, type HeldOut } from './held-out.ts';
import { parseMetric, type RankingMetric, type RatingMetric } from './metric.ts';
import { scoreRankings, truthOf } from './score-rankings.ts';
import { RatingScorer } from './score-ratings.ts';

const NOT_ASKED: Scores = { model: new Map(), baseline: new Map(), count: 0 };

/** Scores a model on held-out rows, beside a baseline that needs no model. No result is ever NaN. */
export async function evaluate(
  model: Model,
  rows: EncodedInteractions,
  options: EvaluateOptions,
): Promise<Evaluation> {
  const metrics = options.metrics.map(parseMetric);
  if (metrics.length === 0) {
    throw new InputError('BAD_METRIC', 'No metric was asked for. Name one or more, such as ndcg@10 or rmse.');
  }
  if (rows.user.length === 0) {
    throw new InputError('NOTHING_TO_SCORE', 'There are no test rows. Hold out more, or check the source.');
  }

  const ofRatings = metrics.filter((metric) => metric.family === 'rating');
  const ofRankings = metrics.filter((metric) => metric.family === 'ranking');
  const ownNames = Object.keys(options.ownMetrics ?? {});
  if (
    ownNames.length > 0 &&
    (ofRankings.length === 0 || ownNames.some((name) => options.metrics.includes(name)))
  ) {
    throw new InputError(
      'BAD_METRIC',
      'Metrics of your own need names of their own, and a ranking metric such as ndcg@10 to set the length of the lists.',
    );
  }
  const test = await sortRatings(rows, {
    duplicates: 'keep',
    session: options.session,
    onProgress: options.onProgress,
  });
  try {
    return await scoreSorted(model, matchHeldOut(model, test), { ...options, ofRatings, ofRankings });
  } finally {
    test.release();
  }
}

async function scoreSorted(
  model: Model,
  heldOut: HeldOut,
  options: EvaluateOptions & { ofRatings: RatingMetric[]; ofRankings: RankingMetric[] },
): Promise<Evaluation> {
  const [{ test, userRows, itemRows }, { ofRatings, ofRankings }] = [heldOut, options];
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
    ratingScorer?.add(batch);
    options.onProgress?.('scoring', batch.users[batch.users.length - 1] + 1, test.users.size);
    await nextTurn();
  }
  const ratings = ratingScorer?.scores(ofRatings) ?? NOT_ASKED;
  const withTruth = allRows(hasTruth.length).filter((user) => hasTruth[user]);
  const rankings =
    ofRankings.length > 0 ? await scoreRankings(model, heldOut, withTruth, ofRankings, options) : NOT_ASKED;
  const inOrderAsked = (side: 'model' | 'baseline'): Record<string, number> =>
    Object.fromEntries(
      [
        ...options.metrics.map((name) => parseMetric(name).name),
        ...Object.keys(options.ownMetrics ?? {}),
      ].flatMap((name) => {
        const value = ratings[side].get(name) ?? rankings[side].get(name);
        return value === undefined ? [] : [[name, value]];
      }),
    );
  return {
    metrics: inOrderAsked('model'),
    baseline: inOrderAsked('baseline'),
    ...rankings.comparison,
    testRows: test.rows.entryCount,
    testUsers: test.users.size,
    scoredUsers: rankings.count,
    scoredRows: ratings.count,
    coldUsers: userRows.filter((row) => row < 0).length,
    coldItems: itemRows.filter((row) => row < 0).length,
    coldRows,
    seenPairs,
  };
}
