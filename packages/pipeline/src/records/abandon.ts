import { hostname } from 'node:os';
import { messageOf, redactValue } from '@halfstep/errors';
import type { RunOutcome, RunStart, UntimedEvent } from './events.ts';
import type { Home } from './home.ts';
import { outcomeAfterDeath } from './outcome.ts';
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

/**
 * Ends a run that cannot end itself, as it would have: its webhook is told, and then its record says how. A run that
 * had gone live has succeeded, whatever the reason.
 */
export async function abandonRun(
  home: Home,
  given: RunRecord,
  reason: unknown,
  webhook: string | undefined,
): Promise<RunRecord> {
  const outcome = outcomeAfterDeath(given, reason);
  const files = new RunFiles(home.run(given.id), (error) =>
    add({ type: 'warning', message: messageOf(error) }),
  );
  let record = given;
  const add = (untimed: UntimedEvent): void => {
    const event = { at: Date.now(), ...untimed };
    files.add(event, (record = advanceRecord(record, event)));
  };
  if (outcome.state === 'succeeded')
    add({ type: 'warning', message: 'Its process was stopped after its work was done.' });
  if (!given.outcome) await endRun(outcome, webhook, { emit: add, record: () => record });
  else {
    const message = 'The webhook was being told when the process was stopped, and is not told again.';
    if (webhook) add({ type: 'warning', message });
    add({ type: 'end', ...outcome });
  }
  return record;
}

/** The outcome is recorded before the webhook is told, so that whoever takes over tells no other, nor this twice. */
export async function endRun(
  outcome: RunOutcome,
  webhook: string | undefined,
  {
    emit,
    record,
    signal,
  }: { emit: (event: UntimedEvent) => void; record: () => RunRecord; signal?: AbortSignal },
): Promise<void> {
  if (webhook) {
    emit({ type: 'found', outcome });
    const trouble = await tellWebhook(webhook, { ...record(), ...outcome }, signal);
    if (trouble) emit({ type: 'warning', message: trouble });
  }
  emit({ type: 'end', ...outcome });
}
