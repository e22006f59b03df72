import { marginsOf } from '@halfstep/features';
import { allRows } from '@halfstep/search';
import type { Weights } from './model.ts';
import { assemble, userFeatures } from './pairs/assemble.ts';
import { gatherPool } from './pairs/pool.ts';
import { pairSignals } from './pairs/signals.ts';
import { joinRows } from './rows.ts';
import type { Scene } from './scene.ts';

export interface ScoreTerm {
  /** A feature, or the source or column that several features are about. */
  readonly feature: string;
  /** Of the first such feature. */
  readonly value: number;
  readonly contribution: number;
}

/** The terms and the baseline add up to the score. */
export interface ScoreTerms {
  readonly score: number;
  /** The part that is the same for all of the user's items. */
  readonly baseline: number;
  readonly terms: readonly ScoreTerm[];
}

/**
 * Why the scene's one user gets this score for the item. A dense feature counts by its distance from the mean of
 * their candidates: a log rank is never 0, so its plain product with its weight would speak for or against them all.
 */
export function scoreTerms(scene: Scene, weights: Weights, item: number): ScoreTerms {
  const { names, denseWidth, coefficients, intercept } = weights;
  const pool = gatherPool(scene.eligible.length, scene.candidates, scene.candidates, joinRows([[item]]));
  const row = assemble(scene, pool, joinRows([[pool.columns.indexOf(item)]]));
  const candidateCount = pool.candidateEnds[0];
  const candidates = assemble(scene, pool, joinRows([allRows(candidateCount)])).dense;
  const subjects = pairSignals(scene, pool).map(([, , subject]) => subject);
  const ofUser = userFeatures(scene.plan.layout);

  let baseline = intercept;
  const terms = new Map<string, ScoreTerm>();
  const add = (at: number, value: number, mean: number): void => {
    const usual = ofUser.has(names[at]) ? value : mean;
    const feature = subjects[at] ?? names[at];
    const term = terms.get(feature) ?? { feature, value, contribution: 0 };
    terms.set(feature, { ...term, contribution: term.contribution + (value - usual) * coefficients[at] });
    baseline += usual * coefficients[at];
  };
  row.dense.forEach((value, at) => {
    let sum = 0;
    for (let candidate = 0; candidate < candidateCount; candidate++)
      sum += candidates[candidate * denseWidth + at];
    add(at, value, sum / (candidateCount || 1));
  });
  row.values.forEach((value, entry) => add(denseWidth + row.columns[entry], value, 0));
  const [score] = marginsOf({ coefficients: Float64Array.from(coefficients), intercept }, row, denseWidth);
  return {
    score: Math.fround(score),
    baseline,
    terms: [...terms.values()].filter(({ contribution }) => contribution !== 0),
  };
}
