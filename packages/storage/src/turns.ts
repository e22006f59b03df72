import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError } from '@halfstep/errors';

/** A lock on a destination ends this long after its holder last renewed it. */
export const LEASE_SECONDS = 15;
/** A holder can spend a minute on a busy MySQL table. */
const WAIT_SECONDS = 120;

/** Repeats `attempt` for as long as it gives the name of something that another writer has locked. */
export async function awaitTurn(
  attempt: () => Promise<string | undefined> | string | undefined,
  signal?: AbortSignal,
): Promise<void> {
  const deadline = Date.now() + WAIT_SECONDS * 1000;
  for (let longestMs = 20; ; longestMs = Math.min(2 * longestMs, 250)) {
    signal?.throwIfAborted();
    const locked = await attempt();
    if (locked === undefined) return;
    if (Date.now() >= deadline) {
      throw new HalfstepError(
        'DESTINATION_BUSY',
        `Another run has kept ${locked} locked for ${WAIT_SECONDS} s. Try again when it has ended.`,
      );
    }
    // A random pause parts two writers that keep stepping back for each other.
    await delay(Math.random() * longestMs);
  }
}

export function lostLock(name: string): HalfstepError {
  return new HalfstepError(
    'LOCK_LOST',
    `The lock on ${name} was lost, as happens when a run stands still for ${LEASE_SECONDS} s. Run this again.`,
  );
}
