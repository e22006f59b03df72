import { HalfstepError } from '@halfstep/errors';

export const GRACE_SECONDS = 2;

/**
 * Makes one call to a server, which must end when `cut` fires: a moment after `signal` does, or after the call's start
 * if that is later. So a cancelled run can still finish its swaps and clean up, but not wait for a frozen server.
 */
export async function withGrace<T>(
  name: string,
  signal: AbortSignal | undefined,
  call: (cut: AbortSignal) => Promise<T>,
): Promise<T> {
  const cut = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const giveUp = (): void => {
    const message = `${name} gave no answer for ${GRACE_SECONDS} s after the run was cancelled.`;
    cut.abort(new HalfstepError('NO_ANSWER', message));
  };
  // The wait has two parts, so that an answer that came while this process was busy is read first.
  const start = (): void => {
    timer = setTimeout(() => (timer = setTimeout(giveUp, 500 * GRACE_SECONDS)), 500 * GRACE_SECONDS);
  };
  if (signal?.aborted) start();
  else signal?.addEventListener('abort', start);
  try {
    return await call(cut.signal);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', start);
  }
}
