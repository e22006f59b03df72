import { InputError } from '@halfstep/errors';
import { sortRatings, type EncodedInteractions } from '@halfstep/interactions';

import type { Model } from '@halfstep/model';
import type { Comparison, EvaluateOptions, Evaluation } from './evaluation.ts';
import { matchHeldOut, type HeldOut } from './held-out.ts';
import type { Estimates } from './intervals/estimate.ts';
import type { Contest, Measurement } from './measurement.ts';
import { parseMetric } from './metric.ts';
import { foldInNewUsers } from './new-users.ts';
import { scoreHeldOut } from './score-held-out.ts';
import { comparisonOf, summarise } from './summarise.ts';

/** Scores a model on held-out rows, beside a baseline that needs no model. No result is ever NaN. */
export async function evaluate(
  model: Model,
  rows: EncodedInteractions,
  options: EvaluateOptions,
): Promise<Evaluation> {
  return summarise(await measure(model, rows, options));
}

export async function measure(
  model: Model,
  rows: EncodedInteractions,
  options: EvaluateOptions,
): Promise<Measurement> {
  const measured = await withSorted(rows, options, (test) =>
    scoreHeldOut(model, matchHeldOut(model, test), options),
  );
  return options.overallOnly
    ? measured
    : { ...measured, newUsers: await measureNewUsers(model, rows, options) };
}

/**
 * Scores two models on the same cases. A pair that either was trained on tests neither, and a user or an item
 * that is skipped for one is skipped for both.
 */
export function compare(
  entrants: readonly [Entrant, Entrant],
  rows: EncodedInteractions,
  options: EvaluateOptions,
): Promise<Comparison> {
  return withSorted(rows, options, async (test) => {
    const matched = entrants.map(({ model }) => ({
      ...matchHeldOut(model, test),
      history: model.history,
      items: model.items,
    }));
    const haveMeans = entrants.every(({ trainingMean }) => trainingMean !== undefined);
    const scores: Estimates[] = [];
    for (const [at, { model, trainingMean }] of entrants.entries()) {
      const [own, rival] = [matched[at], matched[1 - at]];
      const isSkipped = (user: number): boolean =>
        options.coldUsers !== 'popular' && rival.userRows[user] < 0;
      const userRows = own.userRows.map((row, user) => (isSkipped(user) ? -1 : row));
      const brief = { ...options, trainingMean: haveMeans ? trainingMean : undefined, overallOnly: true };
      scores.push((await scoreHeldOut(model, { ...own, userRows, rival }, brief)).overall.model);
    }
    return comparisonOf(scores[0], scores[1]);
  });
}

export type Entrant = { readonly model: Model } & Pick<EvaluateOptions, 'trainingMean'>;

async function measureNewUsers(
  known: Model,
  all: EncodedInteractions,
  options: EvaluateOptions,
): Promise<Contest | undefined> {
  const folded = await foldInNewUsers(known, all);
  if (!folded) return undefined;
  const { model, rows } = folded;
  try {
    return (await measure(model, rows, { ...options, coldUsers: 'skip', overallOnly: true })).overall;
  } catch (error) {
    if (error instanceof InputError && /^(NOTHING_TO_SCORE|FIT_OVERFLOW)$/.test(error.code)) return undefined;
    throw error;
  } finally {
    rows.release();
  }
}

async function withSorted<Result>(
  rows: EncodedInteractions,
  options: EvaluateOptions,
  score: (test: HeldOut['test']) => Promise<Result>,
): Promise<Result> {
  checkMetrics(options);
  if (rows.user.length === 0) {
    throw new InputError('NOTHING_TO_SCORE', 'There are no test rows. Hold out more, or check the source.');
  }
  const { session, onProgress } = options;
  const test = await sortRatings(rows, { duplicates: 'keep', session, onProgress });
  return score(test).finally(() => test.release());
}

function checkMetrics({ metrics, ownMetrics = {} }: EvaluateOptions): void {
  if (metrics.length === 0) {
    throw new InputError('BAD_METRIC', 'No metric was asked for. Name one or more, such as ndcg@10 or rmse.');
  }
  const ranks = metrics.map(parseMetric).some(({ family }) => family === 'ranking');
  if (Object.keys(ownMetrics).some((name) => !ranks || metrics.includes(name))) {
    throw new InputError(
      'BAD_METRIC',
      'Metrics of your own need names of their own, and a ranking metric such as ndcg@10 to set the length of the lists.',
    );
  }
}
