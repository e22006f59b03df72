import { counted, InputError } from '@halfstep/errors';
import { bytesOfBlock, inSharedMemory, type OnProgress, type Session } from '@halfstep/executor';
import { curveAreas, fitLogistic, marginsOf, type CurveAreas, type TrainingBlock } from '@halfstep/features';
import type { EncodedInteractions } from '@halfstep/interactions';
import { emptyRows } from '@halfstep/kernel';
import { memoryBudget, type PagedRows } from '@halfstep/resources';
import type { FirstStage } from './first-stage.ts';
import { packTruth, splitUsers, truthOf } from './labels.ts';
import { featureNames, userFeatures } from './pairs/assemble.ts';
import { gatherPool } from './pairs/pool.ts';
import { pairSignals } from './pairs/signals.ts';
import type { Weights } from './plan.ts';

export interface FeatureWeight {
  readonly feature: string;
  readonly weight: number;
  /** What one standard deviation of the feature adds to the score. */
  readonly effect: number;
}

export interface Learned {
  readonly weights: Weights;
  /** Rows of users who had no part in the fit. */
  readonly validating: Int32Array;
  readonly summary: CurveAreas & {
    readonly users: number;
    readonly rows: number;
    readonly positives: number;
    readonly featureCount: number;
    readonly iterations: number;
    readonly converged: boolean;
    /** The largest effects first, of the features that can change a user's order. */
    readonly features: readonly FeatureWeight[];
  };
}

export interface LearnOptions {
  readonly trainableUsers: Uint8Array;
  readonly relevantFrom?: number;
  readonly session?: Session;
  readonly signal?: AbortSignal;
  readonly onProgress?: OnProgress;
}

const FEATURES_REPORTED = 20;
/** The validation users' rows add a third, and later batches may be larger than those so far. */
const EXAMPLES_MARGIN = 1.5;

/** Fits the second stage to `heldOut`, rows that the first never saw. Its AUCs are on the validation users. */
export async function learnWeights(
  stage: FirstStage,
  heldOut: EncodedInteractions,
  options: LearnOptions,
): Promise<Learned> {
  const { settings, layout } = stage.snapshot.plan;
  const truth = await truthOf(stage, heldOut, options);
  const { fitting, validating } = splitUsers(stage, truth, options.trainableUsers);
  if (validating.length === 0) throw tooFew('fewer than two users have a new, relevant item among them');
  const blocks = await examplesOf(stage, truth, fitting, options);
  const rows = blocks.reduce((sum, { labels }) => sum + labels.length, 0);
  const countWeightedRows = (label: number): number =>
    blocks.reduce(
      (sum, block) =>
        sum + block.labels.filter((each, row) => each === label && block.weights[row] > 0).length,
      0,
    );
  const positives = countWeightedRows(1);
  if (positives === 0 || countWeightedRows(0) === 0)
    throw tooFew(`users took ${positives === 0 ? 'none' : 'all'} of their candidates`);

  const context = await stage.contextOf(fitting[0]);
  const pool = gatherPool(context.eligible.length, context.candidates, context.candidates, emptyRows(1));
  const signals = pairSignals(context, pool).map(([name]) => name);
  const { dense, sparse } = featureNames(signals, layout);
  const [names, denseWidth] = [[...dense, ...sparse], dense.length];
  const data = { blocks, denseWidth, sparseWidth: sparse.length, names };
  const fit = await fitLogistic(data, { ...settings, fitIntercept: true }, options);

  const judged = await examplesOf(stage, truth, validating, options);
  truth.release();
  const all = (valuesOf: (block: TrainingBlock) => Iterable<number>): number[] =>
    judged.flatMap((block) => [...valuesOf(block)]);
  const rowWeights = all(({ weights }) => weights);
  if (!rowWeights.some((weight) => weight > 0))
    throw tooFew('the users kept for validation have no candidates');
  const areas = curveAreas(
    all((block) => marginsOf(fit, block, denseWidth)),
    all(({ labels }) => labels),
    rowWeights,
  );
  const ofUser = userFeatures(layout);
  const features = names
    .map((feature, at) => ({
      feature,
      weight: fit.coefficients[at],
      effect: fit.coefficients[at] * fit.deviations[at],
    }))
    .filter(({ feature }) => !ofUser.has(feature))
    .sort((left, right) => Math.abs(right.effect) - Math.abs(left.effect))
    .slice(0, FEATURES_REPORTED);
  return {
    weights: { names, denseWidth, coefficients: [...fit.coefficients], intercept: fit.intercept },
    validating,
    summary: {
      ...{ users: fitting.length, rows, positives, featureCount: names.length, ...areas },
      ...{ iterations: fit.objectiveHistory.length - 1, converged: fit.converged, features },
    },
  };
}

async function examplesOf(
  stage: FirstStage,
  truth: PagedRows,
  users: Int32Array,
  { session, signal, onProgress }: LearnOptions,
): Promise<TrainingBlock[]> {
  const blocks: TrainingBlock[] = [];
  let [bytes, done] = [0, 0];
  for await (const { result, users: some } of stage.run({
    users,
    extra: (some) => packTruth(truth, some),
    session,
    signal,
  })) {
    [bytes, done] = [bytes + bytesOfBlock(result), done + some.length];
    memoryBudget.require(
      stage.sourceBytes + (EXAMPLES_MARGIN * bytes * users.length) / done,
      `Learning from ${counted(users.length, 'user')}`,
      'lower ranker.maxUsers',
    );
    memoryBudget.clearFor(memoryBudget.workRoom);
    blocks.push(inSharedMemory(result as TrainingBlock));
    onProgress?.('labelling', done, users.length);
  }
  return blocks;
}

export function tooFew(reason: string): InputError {
  return new InputError(
    'TOO_FEW_LABELS',
    `The ranker cannot learn from the rows set aside for it: ${reason}. Use more data, raise ranker.labelFraction, or remove ranker.`,
  );
}
