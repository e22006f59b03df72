import { InputError } from '@halfstep/errors';
import type { EncodedInteractions } from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import type { EvaluateOptions, Evaluation, Scores } from './evaluation.ts';
import { groupByUser, matchHeldOut, wasSeen } from './held-out.ts';
import { parseMetric } from './metric.ts';
import { scoreRankings } from './score-rankings.ts';
import { scoreRatings } from './score-ratings.ts';

const NOT_ASKED: Scores = { model: new Map(), baseline: new Map(), count: 0 };

/** Scores a model on held-out rows, beside a baseline that needs no model. No result is ever NaN. */
export async function evaluate(
  model: Model,
  test: EncodedInteractions,
  options: EvaluateOptions,
): Promise<Evaluation> {
  const metrics = options.metrics.map(parseMetric);
  if (metrics.length === 0) {
    throw new InputError('BAD_METRIC', 'No metric was asked for. Name one or more, such as ndcg@10 or rmse.');
  }
  if (test.user.length === 0) {
    throw new InputError('NOTHING_TO_SCORE', 'There are no test rows. Hold out more, or check the source.');
  }
  const heldOut = matchHeldOut(model, test);
  const { userRows, itemRows } = heldOut;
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
  const ratings = ofRatings.length > 0 ? scoreRatings(model, heldOut, ofRatings, options) : NOT_ASKED;
  const rankings =
    ofRankings.length > 0 ? await scoreRankings(model, heldOut, ofRankings, options) : NOT_ASKED;

  const inOrderAsked = (side: 'model' | 'baseline'): Record<string, number> =>
    Object.fromEntries(
      [...metrics.map(({ name }) => name), ...ownNames].flatMap((name) => {
        const value = ratings[side].get(name) ?? rankings[side].get(name);
        return value === undefined ? [] : [[name, value]];
      }),
    );
  return {
    metrics: inOrderAsked('model'),
    baseline: inOrderAsked('baseline'),
    ...rankings.comparison,
    testRows: test.user.length,
    testUsers: test.users.size,
    scoredUsers: rankings.count,
    scoredRows: ratings.count,
    coldUsers: userRows.filter((row) => row < 0).length,
    coldItems: itemRows.filter((row) => row < 0).length,
    coldRows: test.user.reduce(
      (count, user, row) => count + Number(userRows[user] < 0 || itemRows[test.item[row]] < 0),
      0,
    ),
    seenPairs: groupByUser(test, (row) => wasSeen(model, heldOut, row)).columns.length,
  };
}
