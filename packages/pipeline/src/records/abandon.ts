import { hostname } from 'node:os';
import { redactValue } from '@halfstep/errors';
import type { JobEvent, RunStart } from './events.ts';
import { failureOf } from './failure.ts';
import type { Home } from './home.ts';
import { advanceRecord, startRecord, type RunRecord } from './record.ts';
import { RunFiles } from './run-files.ts';
import { tellWebhook } from './webhook.ts';

/** The record of a job that will never reach its first stage. */
export function unstartedRecord({ id, name, master }: Pick<RunStart, 'id' | 'name' | 'master'>): RunRecord {
  const place = { master: redactValue(master), kernel: '', host: hostname(), pid: process.pid };
  return startRecord({ type: 'start', at: Date.now(), id, name, ...place, settings: {}, plan: [] });
}

export function neverStarted({ plan }: RunRecord): boolean {
  return plan.length === 0;
}

/** Ends a run that cannot end itself, as it would have: its webhook is told, and then its record says how. */
export async function abandonRun(
  home: Home,
  given: RunRecord,
  reason: unknown,
  webhook: string | undefined,
): Promise<RunRecord> {
  const error = failureOf(reason);
  const outcome = { type: 'end', state: error.code === 'KILLED' ? 'killed' : 'failed', error } as const;
  const trouble = webhook && (await tellWebhook(webhook, { ...given, ...outcome }));
  const files = new RunFiles(home.run(given.id), (failure) => {
    throw failure;
  });
  let record = given;
  const add = (event: JobEvent): void => files.add(event, (record = advanceRecord(record, event)));
  if (trouble) add({ at: Date.now(), type: 'warning', message: trouble });
  add({ at: Date.now(), ...outcome });
  return record;
}
