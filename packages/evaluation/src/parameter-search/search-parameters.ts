import { HalfstepError } from '@halfstep/errors';
import { autoPlan } from './auto-plan.ts';
import { gridPlan, randomPlan } from './fixed-plans.ts';
import { type Params, type Search, identityOf, plannedTrials } from './search-space.ts';

export interface Trial {
  /** Its place in the order tried, from 1. */
  readonly number: number;
  readonly params: Params;
  readonly score: number;
}

export interface SearchOptions {
  readonly score: (params: Params) => Promise<number>;
  readonly better: 'higher' | 'lower';
  /** Scores from an earlier run on the same data. These settings are not scored again. */
  readonly finished?: readonly Pick<Trial, 'params' | 'score'>[];
  /** Called for each newly scored trial, and awaited before the next begins: the place to store it. */
  readonly onTrial?: (trial: Trial) => void | Promise<void>;
  readonly signal?: AbortSignal;
}

/**
 * Runs a search one trial at a time, and gives every trial, best first and the earlier first among equals.
 * The course of a search follows from its seed and its scores, so replaying `finished` resumes it exactly.
 */
export async function searchParameters(search: Search, options: SearchOptions): Promise<Trial[]> {
  const { better, finished = [], onTrial, signal } = options;
  const sign = better === 'higher' ? 1 : -1;
  const known = new Map(finished.map(({ params, score }) => [identityOf(params), score]));
  const plan = planOf(search, plannedTrials(search));
  const trials: Trial[] = [];
  for (let next = plan.next(); !next.done;) {
    signal?.throwIfAborted();
    const params = next.value;
    const earlier = known.get(identityOf(params));
    const trial = { number: trials.length + 1, params, score: earlier ?? (await options.score(params)) };
    if (!Number.isFinite(trial.score)) {
      throw new HalfstepError(
        'BAD_SCORE',
        `Trial ${trial.number}, ${JSON.stringify(params)}, scored ${trial.score}, which cannot be ranked.`,
      );
    }
    if (earlier === undefined) await onTrial?.(trial);
    trials.push(trial);
    next = plan.next(sign * trial.score);
  }
  return trials.sort((a, b) => sign * (b.score - a.score) || a.number - b.number);
}

function planOf(search: Search, trials: number): Iterator<Params, void, number> {
  switch (search.strategy) {
    case 'grid':
      return gridPlan(search).values();
    case 'random':
      return randomPlan(search, trials).values();
    case 'auto':
      return autoPlan(search);
  }
}
