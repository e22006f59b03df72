import { marginsOf } from '@halfstep/features';
import { allRows, joinRows } from '@halfstep/kernel';
import type { ExplainedScore, ScoreTerm } from '@halfstep/model';
import type { BatchContext } from './batch-context.ts';
import { assemble, userFeatures } from './pairs/assemble.ts';
import { gatherPool } from './pairs/pool.ts';
import { pairSignals } from './pairs/signals.ts';
import type { Weights } from './plan.ts';

/**
 * Why the context's one user gets this score for the item. A dense feature counts by its distance from the mean of
 * their candidates: a log rank is never 0, so its value times its weight would be large for every item.
 */
export function scoreTerms(context: BatchContext, weights: Weights, item: number): ExplainedScore {
  const { names, denseWidth, coefficients, intercept } = weights;
  const pool = gatherPool(
    context.eligible.length,
    context.candidates,
    context.candidates,
    joinRows([[item]]),
  );
  const row = assemble(context, pool, joinRows([[pool.columns.indexOf(item)]]));
  const candidateCount = pool.candidateEnds[0];
  const candidates = assemble(context, pool, joinRows([allRows(candidateCount)])).dense;
  const subjects = pairSignals(context, pool).map(([, , subject]) => subject);
  const ofUser = userFeatures(context.plan.layout);

  let baseline = intercept;
  // Features about one source or column make one term, which shows the value of the first.
  const terms = new Map<string, ScoreTerm>();
  const add = (at: number, value: number, mean: number): void => {
    const usual = ofUser.has(names[at]) ? value : mean;
    const feature = subjects[at] ?? names[at];
    const term = terms.get(feature) ?? {
      kind: 'feature',
      feature: { name: feature, value },
      contribution: 0,
    };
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
  const common: ScoreTerm = {
    kind: 'intercept',
    feature: { name: "the user's baseline", value: 1 },
    contribution: baseline,
  };
  return {
    score: Math.fround(score),
    terms: [...terms.values(), common].filter(({ contribution }) => contribution !== 0),
  };
}
