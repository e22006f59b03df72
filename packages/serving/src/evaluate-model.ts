import { counted, formatCount, InputError } from '@halfstep/errors';
import { evaluate, parseMetric, type EvaluateOptions, type Evaluation } from '@halfstep/evaluation';
import type { Session } from '@halfstep/executor';
import type { Model } from '@halfstep/model';
import type { SourceRows } from './predict.ts';

export function defaultMetrics(implicitPrefs: boolean): string[] {
  return implicitPrefs ? ['ndcg@30', 'recall@30', 'precision@30'] : ['rmse', 'mae', 'r2'];
}

export function metricWarnings(isImplicit: boolean, metrics: readonly string[] = []): string[] {
  const name = metrics.find((metric) => parseMetric(metric).family === 'rating');
  if (!isImplicit || name === undefined) return [];
  return [
    `${name} says little of an implicit model, whose scores order items and predict no rating. Use a ranking metric such as ndcg@30.`,
  ];
}

/** Ranking metrics leave out the pairs that were in training, but rating metrics score them. */
export function overlapWarnings({ seenPairs, testRows, scoredRows }: Evaluation): string[] {
  if (scoredRows === 0 || seenPairs <= testRows / 2) return [];
  return [
    `The model was trained on ${formatCount(seenPairs)} of the ${counted(testRows, 'test row')}, so its rating metrics look better than they are. Evaluate on held-out rows.`,
  ];
}

export async function evaluateModel(
  model: Model,
  { rows, hasRating }: Pick<SourceRows, 'rows' | 'hasRating'>,
  options: Partial<Omit<EvaluateOptions, 'trainingMean' | 'session'>>,
  session?: Session,
): Promise<Evaluation> {
  const { params, meanRating, history } = model;
  const metrics = options.metrics ?? defaultMetrics(params.implicitPrefs || !hasRating || !!model.sources);
  const needsRatings = metrics.find((name) => parseMetric(name).family === 'rating');
  if (needsRatings && !hasRating && !params.implicitPrefs) {
    throw new InputError(
      'BAD_METRIC',
      `${needsRatings} compares ratings, and the test rows have none. Name their rating column, or ask for a ranking metric such as ndcg@30.`,
    );
  }
  const trainingMean = history.entryCount > 0 ? meanRating : undefined;
  return evaluate(model, rows, { ...options, metrics, trainingMean, session });
}
