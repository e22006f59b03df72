import { InputError, quoteValue } from '@halfstep/errors';

export interface Timeouts {
  /** A worker that sends no heartbeat for this long has lost its tasks. */
  readonly workerMs: number;
  /** A job that can do nothing for this long fails. */
  readonly waitMs: number;
  /** A job's keys outlive its driver by this long. */
  readonly keyMs: number;
}

const [MIN_SECONDS, MAX_SECONDS] = [0.2, 7 * 24 * 3600];

export function readTimeouts(): Timeouts {
  return {
    workerMs: milliseconds('HALFSTEP_WORKER_TIMEOUT', 8),
    waitMs: milliseconds('HALFSTEP_WAIT_TIMEOUT', 120),
    keyMs: milliseconds('HALFSTEP_KEY_TIMEOUT', 300),
  };
}

function milliseconds(variable: string, defaultSeconds: number): number {
  const text = process.env[variable];
  const seconds = text ? Number(text) : defaultSeconds;
  if (seconds >= MIN_SECONDS && seconds <= MAX_SECONDS) return Math.round(seconds * 1000);
  throw new InputError(
    'BAD_SETTING',
    `${variable} is ${quoteValue(text)}. Give a number of seconds from ${MIN_SECONDS} to ${MAX_SECONDS}.`,
  );
}

/** Waits a limited time for clean-up work and ignores its failure, since the server may be gone. */
export async function attemptBriefly(work: Promise<unknown>, seconds = 5): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise((resolve) => (timer = setTimeout(resolve, seconds * 1000)));
  await Promise.race([work.catch(() => undefined), timeUp]);
  clearTimeout(timer);
}
