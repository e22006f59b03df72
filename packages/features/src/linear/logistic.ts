import { InputError } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import { z } from 'zod';
import { checkTrainingSet, type TrainingSet } from './blocks.ts';
import type { LinearModel } from './log-loss.ts';
import { addScaled, minimize, type Objective } from './minimize.ts';
import { addMoments, deviationsOf, emptyMoments, type Moments } from './moments.ts';
import { BlockPasses } from './tasks.ts';

export const logisticSchema = z.strictObject({
  regParam: z.number().min(0).default(0).describe('Strength of the penalty on the coefficients'),
  elasticNetParam: z.number().min(0).max(1).default(0).describe('Share of the penalty that is L1; 0 is L2'),
  maxIter: z.int().min(0).max(100_000).default(100).describe('Most iterations of the optimiser'),
  tol: z.number().min(0).default(1e-6).describe('Stop when the gradient or the gain is this small'),
  fitIntercept: z.boolean().default(true).describe('Fit an intercept, which is never penalised'),
  standardization: z
    .boolean()
    .default(true)
    .describe('Penalise the coefficients of features scaled to unit variance'),
});

export type LogisticParams = z.output<typeof logisticSchema>;

export interface LogisticOptions {
  /** Runs the passes over the data as tasks; without it they run on this thread, with the same result. */
  readonly session?: Session;
  readonly signal?: AbortSignal;
  readonly onIteration?: (iteration: number, objective: number) => void;
}

export interface LogisticFit extends LinearModel {
  /** Of each feature, weighted. A coefficient times its deviation is comparable between features. */
  readonly means: Float64Array;
  readonly deviations: Float64Array;
  readonly objectiveHistory: readonly number[];
  /** False when `maxIter` ended the fit. */
  readonly converged: boolean;
}

/**
 * Minimises Spark's objective: the weighted mean log loss plus
 * `regParam * (elasticNetParam * |b|₁ + (1 - elasticNetParam) / 2 * |b|₂²)`.
 */
export async function fitLogistic(
  data: TrainingSet,
  params: LogisticParams,
  { session, signal, onIteration }: LogisticOptions = {},
): Promise<LogisticFit> {
  checkTrainingSet(data);
  const passes = new BlockPasses(data, session);
  try {
    const moments = emptyMoments(data);
    await passes.run('linear.moments', new Float64Array(1), (part) => addMoments(moments, part));
    const [total, , negative, positive] = moments.totals;
    if (total === 0)
      throw new InputError('NO_ROWS', 'Logistic regression needs at least one row with a weight above 0.');
    const problem = standardize(moments, params);
    const start = new Float64Array(problem.l1.length);
    if (params.fitIntercept) start[start.length - 1] = Math.log(positive / negative);

    const objective: Objective = async (point) => {
      signal?.throwIfAborted();
      const sums = new Float64Array(point.length + 1);
      await passes.run('linear.loss', problem.toRaw(point), (part) => addScaled(sums, part.sums, 1 / total));
      const gradient = problem.fromRawGradient(sums);
      let value = sums[point.length];
      for (let at = 0; at < point.length; at++) {
        gradient[at] += problem.l2[at] * point[at];
        value += (problem.l2[at] * point[at] * point[at]) / 2;
      }
      return { value, gradient };
    };
    // With one class only, an infinite intercept leaves no loss.
    const { point, history, converged } = start.every(Number.isFinite)
      ? await minimize(objective, start, { ...params, l1: problem.l1, onIteration })
      : { point: start, history: [0], converged: true };
    const raw = problem.toRaw(point);
    return {
      coefficients: raw.slice(0, -1),
      intercept: raw[raw.length - 1],
      means: moments.means,
      deviations: problem.deviations,
      objectiveHistory: history,
      converged,
    };
  } finally {
    await passes.release();
  }
}

/** Points hold the coefficients and then the intercept. */
interface Standardized {
  readonly deviations: Float64Array;
  readonly l1: Float64Array;
  readonly l2: Float64Array;
  toRaw(point: Float64Array): Float64Array;
  fromRawGradient(gradient: Float64Array): Float64Array;
}

/** The optimiser sees centred features of unit variance. Only points are converted, so sparse rows stay sparse. */
function standardize(moments: Moments, params: LogisticParams): Standardized {
  const { regParam, elasticNetParam, fitIntercept, standardization } = params;
  const deviations = deviationsOf(moments);
  const width = deviations.length;
  const scales = deviations.map((deviation) => (deviation > 0 ? 1 / deviation : 0));
  const centres = fitIntercept ? moments.means : new Float64Array(width);
  const perFeature = (value: (at: number) => number, forIntercept: number): Float64Array =>
    new Float64Array(width + 1).map((_, at) => (at < width ? value(at) : forIntercept));
  const penaltyScale = (at: number): number => (standardization ? 1 : scales[at]);
  return {
    deviations,
    l1: perFeature((at) => regParam * elasticNetParam * penaltyScale(at), 0),
    l2: perFeature((at) => regParam * (1 - elasticNetParam) * penaltyScale(at) ** 2, 0),
    toRaw: (point) =>
      perFeature(
        (at) => point[at] * scales[at],
        centres.reduce((sum, centre, at) => sum - centre * point[at] * scales[at], point[width]),
      ),
    fromRawGradient: (gradient) =>
      perFeature(
        (at) => (gradient[at] - centres[at] * gradient[width]) * scales[at],
        fitIntercept ? gradient[width] : 0,
      ),
  };
}
