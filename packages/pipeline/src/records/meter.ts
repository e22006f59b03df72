import type { JobEvent, StepCount, UntimedEvent } from './events.ts';

const EMIT_EVERY_MS = 1000;
const LOG_EVERY_MS = 10_000;

/** Says how far a step has got. A `total` of 0 means that the end is unknown, and then `done` counts bytes. */
export type Meter = (step: string, done: number, total: number) => void;

export function isFinished({ done, total }: Pick<StepCount, 'done' | 'total'>): boolean {
  return total > 0 && done >= total;
}

/**
 * Turns any number of calls into about one `progress` event a second, and none in a step's first second. It
 * follows one step at a time: another name, or a `done` that falls, begins a new one. `clock` gives milliseconds.
 */
export function meterOf(
  emit: (event: UntimedEvent) => void,
  clock: () => number = () => performance.now(),
): Meter {
  let current: string | undefined;
  let [firstDone, lastDone, beganAt, dueAt, isShown] = [0, 0, 0, 0, false];
  return (step, done, total) => {
    const now = clock();
    if (step !== current || done < lastDone)
      [current, firstDone, beganAt, dueAt, isShown] = [step, done, now, now + EMIT_EVERY_MS, false];
    lastDone = done;
    // The end of a step that is on show is told at once, or it would stay there unfinished.
    const hasEnded = isFinished({ done, total });
    if (hasEnded ? !isShown : now < dueAt) return;
    [dueAt, isShown] = [now + EMIT_EVERY_MS, !hasEnded];
    emit({ type: 'progress', step, done, total, perSecond: (1000 * (done - firstDone)) / (now - beganAt) });
  };
}

/** Makes the filter of a log. It passes an unfinished step every ten seconds, and every other kind of event. */
export function logFilter(): (event: JobEvent) => boolean {
  let dueAt = -Infinity;
  return (event) => {
    if (event.type !== 'progress') return true;
    if (event.at < dueAt || isFinished(event)) return false;
    dueAt = event.at + LOG_EVERY_MS;
    return true;
  };
}
