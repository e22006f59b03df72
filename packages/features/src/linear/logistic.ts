import { InputError } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import { checkTrainingSet, type TrainingSet } from './blocks.ts';
import { sampledCurvature } from './curvature.ts';
import { modelAt, type LinearModel } from './log-loss.ts';
import { addScaled, minimize, type Objective } from './minimize.ts';
import { addMoments, emptyMoments } from './moments.ts';
import type { LogisticParams } from './params.ts';
import { standardize } from './standardize.ts';
import { BlockPasses } from './tasks.ts';

export interface LogisticOptions {
  /** Runs the passes over the data as tasks; without it they run on this thread, with the same result. */
  readonly session?: Session;
  readonly signal?: AbortSignal;
}

export interface LogisticFit extends LinearModel {
  /** Each feature's weighted mean and deviation. Coefficient × deviation is comparable across features. */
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
  { session, signal }: LogisticOptions = {},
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
    // With only one class the starting intercept is infinite and the loss is 0, so there is nothing to fit.
    const { point, history, converged } = start.every(Number.isFinite)
      ? await minimize(objective, start, {
          ...params,
          l1: problem.l1,
          curvatureAt: sampledCurvature(data, problem),
        })
      : { point: start, history: [0], converged: true };
    return {
      ...modelAt(problem.toRaw(point)),
      means: moments.means,
      deviations: problem.deviations,
      objectiveHistory: history,
      converged,
    };
  } finally {
    await passes.release();
  }
}
