import { isDeepStrictEqual } from 'node:util';
import { counted, formatCount, InputError } from '@halfstep/errors';
import {
  compare,
  measure,
  parseMetric,
  summarise,
  type Comparison,
  type EvaluateOptions,
  type Evaluation,
  type Measurement,
} from '@halfstep/evaluation';
import type { Session } from '@halfstep/executor';
import type { Model } from '@halfstep/model';
import { asServed } from './served-model.ts';
import type { SourceRows } from './source-rows.ts';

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

/** Test rows are read as the first model reads them. */
export function scaleWarnings(models: readonly [Model, Model]): string[] {
  const [first, second] = models.map((model) => {
    const { logScale = false, eventWeights } = asServed(model).parts.transform ?? {};
    return { logScale, eventWeights };
  });
  if (isDeepStrictEqual(first, second)) return [];
  return [
    "The two models record other scales for their ratings. The test rows are on the first one's, so compare them by a ranking metric such as ndcg@30.",
  ];
}

/** Ranking metrics leave out the pairs that were in training, but rating metrics score them. */
export function overlapWarnings({ seenPairs, testRows, scoredRows }: Evaluation): string[] {
  if (scoredRows === 0 || seenPairs <= testRows / 2) return [];
  return [
    `The model was trained on ${formatCount(seenPairs)} of the ${counted(testRows, 'test row')}, so its rating metrics look better than they are. Evaluate on held-out rows.`,
  ];
}

type TestRows = Pick<SourceRows, 'rows' | 'hasRating'>;
type Scoring = Partial<Omit<EvaluateOptions, 'trainingMean' | 'session'>>;

export async function evaluateModel(
  model: Model,
  test: TestRows,
  options: Scoring,
  session?: Session,
): Promise<Evaluation> {
  return summarise(await measureModel(model, test, options, session));
}

export async function measureModel(
  model: Model,
  test: TestRows,
  options: Scoring,
  session?: Session,
): Promise<Measurement> {
  const metrics = metricsFor(model, test, options);
  return measure(model, test.rows, { ...options, metrics, trainingMean: trainingMeanOf(model), session });
}

/** By default, on the metrics that suit the first. */
export async function compareModels(
  [first, second]: readonly [Model, Model],
  test: TestRows,
  options: Scoring,
  session?: Session,
): Promise<Comparison> {
  const [one, other] = [first, second].map((model) => ({ model, trainingMean: trainingMeanOf(model) }));
  return compare([one, other], test.rows, { ...options, metrics: metricsFor(first, test, options), session });
}

function metricsFor(
  { params, sources }: Model,
  { hasRating }: TestRows,
  options: Scoring,
): readonly string[] {
  const metrics = options.metrics ?? defaultMetrics(params.implicitPrefs || !hasRating || !!sources);
  const needsRatings = metrics.find((name) => parseMetric(name).family === 'rating');
  if (!needsRatings || hasRating || params.implicitPrefs) return metrics;
  throw new InputError(
    'BAD_METRIC',
    `${needsRatings} compares ratings, and the test rows have none. Name their rating column, or ask for a ranking metric such as ndcg@30.`,
  );
}

function trainingMeanOf({ history, meanRating }: Model): number | undefined {
  return history.entryCount > 0 ? meanRating : undefined;
}
