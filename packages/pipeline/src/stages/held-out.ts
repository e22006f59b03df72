import type { Evaluation } from '@halfstep/evaluation';
import type { OnProgress } from '@halfstep/executor';
import {
  cleanHeldOut,
  encodeInteractions,
  kFolds,
  splitInteractions,
  type CleanOptions,
  type Interactions,
} from '@halfstep/interactions';
import type { SourceRows } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';

export type TestRows = Pick<SourceRows, 'rows' | 'hasRating'>;

export interface HeldOut {
  readonly parts: readonly { readonly train: Interactions; readonly test: Interactions }[];
  readonly cutoff?: string;
  readonly drop: () => Promise<void>;
}

const DEFAULT_FOLDS = 5;

export async function holdOut(
  rows: Interactions,
  { by, folds, ...options }: NonNullable<Job['split']>,
): Promise<HeldOut> {
  if (by === 'kFold') {
    const dealt = await kFolds(rows, folds ?? DEFAULT_FOLDS, options.seed);
    return { parts: dealt.folds, drop: dealt.drop };
  }
  const { train, test, cutoff, drop } = await splitInteractions(rows, { by, ...options });
  return { parts: [{ train, test }], cutoff, drop };
}

export async function encodeTestRows(
  test: Interactions,
  cleaning: CleanOptions,
  onProgress: OnProgress,
): Promise<TestRows> {
  const { interactions, drop } = await cleanHeldOut(test, cleaning);
  const rows = await encodeInteractions(interactions, { onProgress });
  await drop();
  return { rows, hasRating: interactions.hasRating };
}

/** Metrics are averaged over the folds, and counts added up. */
export function mergeEvaluations(folds: readonly Evaluation[]): Evaluation {
  const total = (valueOf: (fold: Evaluation) => number): number =>
    folds.reduce((sum, fold) => sum + valueOf(fold), 0);
  const { metrics, baseline, sources, candidateRecall, ...counts } = folds[0];
  const means = (
    valuesOf: (fold: Evaluation) => Record<string, number> | undefined,
    names: object,
  ): Record<string, number> =>
    Object.fromEntries(
      Object.keys(names).map((name) => [name, total((fold) => valuesOf(fold)?.[name] ?? 0) / folds.length]),
    );
  const sums = Object.keys(counts).map((name) => [name, total((fold) => fold[name as keyof typeof counts])]);
  const bySource = Object.entries(sources ?? {}).map(([name, scores]) => [
    name,
    means((fold) => fold.sources?.[name], scores),
  ]);
  return {
    metrics: means((fold) => fold.metrics, metrics),
    baseline: means((fold) => fold.baseline, baseline),
    ...(candidateRecall !== undefined && {
      sources: Object.fromEntries(bySource),
      candidateRecall: total((fold) => fold.candidateRecall ?? 0) / folds.length,
    }),
    ...Object.fromEntries(sums),
  };
}
