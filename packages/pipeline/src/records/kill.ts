import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { explainFileError, HalfstepError } from '@halfstep/errors';
import type { Home } from './home.ts';

const POLL_MS = 200;

/** The code of an abort's reason that leaves the run unended, for another process to take up. */
export const SUSPENDED = 'SUSPENDED';

// A kill is asked for by a file. Unlike a signal, it reaches other hosts and cannot hit a reused process id.
const markerOf = (home: Home, id: string): string => join(home.run(id), 'kill');

export function requestKill(home: Home, id: string): void {
  try {
    mkdirSync(home.run(id), { recursive: true });
    writeFileSync(markerOf(home, id), '');
  } catch (error) {
    throw explainFileError(error, `ask the run ${id} to stop`);
  }
}

export function isKillRequested(home: Home, id: string): boolean {
  return existsSync(markerOf(home, id));
}

/** Whoever ends the run adds what it had changed by then. */
export function killedError(): HalfstepError {
  return new HalfstepError('KILLED', 'Killed on request.');
}

/** A signal that aborts with `outer`, or when a kill is requested. */
export function watchForKill(
  home: Home,
  id: string,
  outer?: AbortSignal,
): { signal: AbortSignal; close(): Promise<void> } {
  const controller = new AbortController();
  const follow = (): void => controller.abort(outer?.reason);
  if (outer?.aborted) follow();
  outer?.addEventListener('abort', follow);
  const timer = setInterval(
    () => isKillRequested(home, id) && controller.abort(killedError()),
    POLL_MS,
  ).unref();
  return {
    signal: controller.signal,
    async close() {
      clearInterval(timer);
      outer?.removeEventListener('abort', follow);
    },
  };
}
