import type { StepCount } from './events.ts';
import { isFinished } from './meter.ts';
import type { RunRecord } from './record.ts';

export interface Progress {
  /** Trials of a search, or iterations of a fit. */
  readonly done: number;
  readonly total: number;
  /** Absent until one has been timed. */
  readonly secondsLeft?: number;
}

export interface StepProgress {
  readonly name: string;
  /** From 0 to 1. Where the end is unknown, there are only the `bytes` so far. */
  readonly share?: number;
  readonly bytes?: number;
  /** In this step alone. */
  readonly secondsLeft?: number;
}

const RECENT_ITERATIONS = 5;
const HALF_STEP = /^(items|users) \d+$/;

/** How far the running stage has got, if it counts trials or iterations. `now` is in epoch milliseconds. */
export function progressOf(
  { stages, tuning, iterations, params, progress }: RunRecord,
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
  return atPace(iterations.length, params.maxIter, seconds / recent.length, shareOfIteration(progress));
}

/** The long step that is under way, from a `progress` event or a record's `progress`. */
export function stepOf(count: StepCount | undefined): StepProgress | undefined {
  if (!count || isFinished(count)) return undefined;
  const { step: name, done, total, perSecond } = count;
  if (total === 0) return { name, bytes: done };
  return { name, share: done / total, secondsLeft: perSecond > 0 ? (total - done) / perSecond : undefined };
}

/** An iteration solves the items and then the users. Both read every rating, so each counts as half. */
function shareOfIteration(count: StepCount | undefined): number {
  const side = count && count.total > 0 && HALF_STEP.exec(count.step)?.[1];
  return side ? ((side === 'users' ? 1 : 0) + Math.min(count.done / count.total, 1)) / 2 : 0;
}

function atPace(done: number, total: number, secondsEach: number, shareOfNext = 0): Progress {
  const secondsLeft = Number.isFinite(secondsEach)
    ? Math.max(total - done - shareOfNext, 0) * secondsEach
    : undefined;
  return { done, total, secondsLeft };
}
