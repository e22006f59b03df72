import type { RunRecord } from './record.ts';

export interface Progress {
  /** Trials of a search, or iterations of a fit. */
  readonly done: number;
  readonly total: number;
  /** Absent until a step has been timed. */
  readonly secondsLeft?: number;
}

const RECENT_ITERATIONS = 5;

/** How far the running stage has got, if it counts its steps. `now` is in epoch milliseconds. */
export function progressOf(
  { stages, tuning, iterations, params }: RunRecord,
  now: number,
): Progress | undefined {
  const current = stages.at(-1);
  if (!current || current.seconds !== undefined) return undefined;
  if (current.stage === 'tune' && tuning) {
    const { trials, plannedTrials, resumedTrials } = tuning;
    const seconds = (now - Date.parse(current.startedAt)) / 1000;
    return atPace(trials.length, plannedTrials, seconds / (trials.length - resumedTrials));
  }
  if ((current.stage !== 'fit' && current.stage !== 'refit') || !params) return undefined;
  const recent = iterations.slice(-RECENT_ITERATIONS);
  const seconds = recent.reduce((sum, iteration) => sum + iteration.seconds, 0);
  return atPace(iterations.length, params.maxIter, seconds / recent.length);
}

function atPace(done: number, total: number, secondsEach: number): Progress {
  const secondsLeft = Number.isFinite(secondsEach) ? Math.max(total - done, 0) * secondsEach : undefined;
  return { done, total, secondsLeft };
}
