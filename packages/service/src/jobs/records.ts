import { hostname } from 'node:os';
import { HalfstepError, redactPasswords } from '@halfstep/errors';
import {
  endRunRecord,
  failureOf,
  readRunRecord,
  startRecord,
  type Home,
  type RunRecord,
} from '@halfstep/pipeline';
import type { Submission } from './submissions.ts';

export async function findRecord(home: Home, id: string): Promise<RunRecord | undefined> {
  try {
    return await readRunRecord(home, id);
  } catch (error) {
    if (error instanceof HalfstepError && /^(NOT_FOUND|BAD_PATH)$/.test(error.code)) return undefined;
    throw error;
  }
}

/** Ends a job that cannot run, or run on. One that has ended stays as it is. */
export async function abandon(
  home: Home,
  master: string,
  { id, name }: Submission,
  reason: unknown,
): Promise<RunRecord> {
  const place = { master: redactPasswords(master), kernel: '', host: hostname(), pid: process.pid };
  const record =
    (await findRecord(home, id).catch(() => undefined)) ??
    startRecord({ type: 'start', at: Date.now(), id, name, ...place, settings: {}, plan: [] });
  const error = failureOf(reason);
  return record.state === 'running'
    ? endRunRecord(home, record, error.code === 'KILLED' ? 'killed' : 'failed', error)
    : record;
}

/** A process of another machine is taken to be alive. */
export function hasLostItsProcess({ state, host, pid }: RunRecord): boolean {
  if (state !== 'running' || host !== hostname()) return false;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
