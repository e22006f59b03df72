import { alsSchema } from '@halfstep/als';
import {
  loadEncodedInteractions,
  Workspace,
  type EncodedInteractions,
  type LoadOptions,
  type LoadReport,
  type ResultTable,
} from '@halfstep/data';
import { counted, formatCount, InputError } from '@halfstep/errors';
import { evaluate, parseMetric, type EvaluateOptions, type Evaluation } from '@halfstep/evaluation';
import type { Session } from '@halfstep/executor';
import { checkSettings } from '../job/check-settings.ts';
import type { Recommender } from './recommender.ts';

export interface SourceRows {
  readonly rows: EncodedInteractions;
  readonly hasRating: boolean;
  readonly report: LoadReport;
}

/** Reads rows to score. Columns named as the training source's were are taken first. */
export function readRowsFor(
  model: Recommender,
  options: LoadOptions,
  signal?: AbortSignal,
): Promise<SourceRows> {
  return Workspace.use({ signal }, async (workspace) => {
    const { encoded, hasRating, report } = await loadEncodedInteractions(workspace, {
      ...options,
      preferredColumns: model.als.columns,
    });
    return { rows: encoded, hasRating, report };
  });
}

/** A prediction for each pair, in input order, and the number of pairs with an unknown user or item. */
export function predict(
  { als }: Recommender,
  { users, items, user, item }: EncodedInteractions,
  coldStartStrategy: string = als.params.coldStartStrategy,
): { table: ResultTable; coldRows: number } {
  const strategy = checkSettings(
    alsSchema.shape.coldStartStrategy,
    coldStartStrategy,
    () => 'The cold start strategy',
  );
  const [userRows, itemRows] = [users.indicesIn(als.users.ids), items.indicesIn(als.items.ids)];
  const predictions = als.predictRows(
    user.map((row) => userRows[row]),
    item.map((row) => itemRows[row]),
  );
  const coldRows = predictions.reduce((count, prediction) => count + Number(Number.isNaN(prediction)), 0);
  const isKept = (_: number, at: number): boolean => strategy === 'nan' || !Number.isNaN(predictions[at]);
  async function* batches(): ResultTable['batches'] {
    const kept = predictions.filter(isKept);
    const values = [
      { dictionary: users, rows: user.filter(isKept) },
      { dictionary: items, rows: item.filter(isKept) },
      kept,
    ];
    yield { length: kept.length, values };
  }
  const columns = [
    { name: 'user', type: 'text' },
    { name: 'item', type: 'text' },
    { name: 'prediction', type: 'float' },
  ] as const;
  return { table: { columns, key: [], batches: batches() }, coldRows };
}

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
  model: Recommender,
  { rows, hasRating }: Pick<SourceRows, 'rows' | 'hasRating'>,
  options: Partial<Omit<EvaluateOptions, 'trainingMean'>>,
  session?: Session,
): Promise<Evaluation> {
  const { params, meanRating, history } = model.als;
  const metrics = options.metrics ?? defaultMetrics(params.implicitPrefs || !hasRating || !!model.ranker);
  const needsRatings = metrics.find((name) => parseMetric(name).family === 'rating');
  if (needsRatings && !hasRating && !params.implicitPrefs) {
    throw new InputError(
      'BAD_METRIC',
      `${needsRatings} compares ratings, and the test rows have none. Name their rating column, or ask for a ranking metric such as ndcg@30.`,
    );
  }
  const trainingMean = history.columns.length > 0 ? meanRating : undefined;
  return evaluate(model.scorer(session), rows, { ...options, metrics, trainingMean });
}
