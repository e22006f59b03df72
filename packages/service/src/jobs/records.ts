import { hostname } from 'node:os';
import { join } from 'node:path';
import { HalfstepError, InputError } from '@halfstep/errors';
import {
  abandonRun,
  outcomeAfterDeath,
  readRunRecord,
  settledRecord,
  unstartedRecord,
  type Home,
  type RunRecord,
} from '@halfstep/pipeline';
import { z } from 'zod';
import { webhookWithin, type Access } from '../access/job-access.ts';
import { lastEventTime } from './event-file.ts';
import type { Submission } from './submissions.ts';

const list = z.array(z.unknown());
/** What every release has written, and the lists of jobs rely on. */
const essentials = z.object({
  id: z.string(),
  name: z.string(),
  state: z.enum(['running', 'succeeded', 'failed', 'killed']),
  startedAt: z.iso.datetime(),
  stages: z.array(z.object({ startedAt: z.iso.datetime() })),
  plan: list,
  iterations: list,
  warnings: list,
});

export async function findRecord(home: Home, id: string): Promise<RunRecord | undefined> {
  try {
    const record = await readRunRecord(home, id);
    if (essentials.safeParse(record).success) return record;
    const path = join(home.run(id), 'run.json');
    throw new InputError('DAMAGED', `${path} is not a whole halfstep-run file. Restore it, or remove it.`);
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
): Promise<RunRecord> {
  const record = (await findRecord(home, id).catch(() => undefined)) ?? unstartedRecord({ id, name, master });
  if (record.state !== 'running') return record;
  const settled = await settledRecord(home, record, { fallbackJob: text });
  return abandonRun(home, settled, reason, await webhookWithin(text, isConfined ? access : undefined));
}

/** How a run ended whose process died with no driver to end it. One that had gone live has succeeded. */
export async function endedByDeath(home: Home, found: RunRecord): Promise<RunRecord> {
  const endedAt = await lastSignOfLife(home, found);
  const record = await settledRecord(home, found);
  const died = `Its process (${record.pid}) died`;
  const remedy = record.version ? '' : ' Run the job again to resume from its checkpoint.';
  const outcome = outcomeAfterDeath(record, new HalfstepError('DIED', `${died}.${remedy}`));
  const late =
    outcome.error?.code === 'DIED'
      ? []
      : [`${died}, or could not write its record, after its work was done.`];
  const warnings = [...record.warnings, ...late];
  return { ...record, ...outcome, endedAt, warnings, waiting: undefined, progress: undefined };
}

/** When a run was last known to be at work, which is as near as its end can be told once its process has died. */
async function lastSignOfLife(home: Home, { id, startedAt, stages }: RunRecord): Promise<string> {
  const stageBegan = Date.parse(stages.at(-1)?.startedAt ?? startedAt);
  return new Date(Math.max(stageBegan, await lastEventTime(home, id))).toISOString();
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
