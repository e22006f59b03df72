import { hostname } from 'node:os';
import { HalfstepError } from '@halfstep/errors';
import { abandonRun, readRunRecord, unstartedRecord, type Home, type RunRecord } from '@halfstep/pipeline';
import { webhookWithin, type Access } from '../access/job-access.ts';
import type { Submission } from './submissions.ts';

export async function findRecord(home: Home, id: string): Promise<RunRecord | undefined> {
  try {
    return await readRunRecord(home, id);
  } catch (error) {
    if (error instanceof HalfstepError && /^(NOT_FOUND|BAD_PATH)$/.test(error.code)) return undefined;
    throw error;
  }
}

/** Records the end of a job that cannot start or continue. A job that has already ended is left as it is. */
export async function abandon(
  home: Home,
  { master, access }: { master: string; access: Access },
  { id, name, text, isConfined }: Submission,
  reason: unknown,
): Promise<void> {
  const record = (await findRecord(home, id).catch(() => undefined)) ?? unstartedRecord({ id, name, master });
  if (record.state !== 'running') return;
  await abandonRun(home, record, reason, await webhookWithin(text, isConfined ? access : undefined));
}

/** Whether a running job's process has died. A process on another machine is assumed to be alive. */
export function hasLostItsProcess({ state, host, pid }: RunRecord): boolean {
  if (state !== 'running' || host !== hostname()) return false;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
