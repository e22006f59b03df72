import { HalfstepError, InputError } from '@halfstep/errors';
import type { RunOutcome } from './events.ts';
import { failureOf } from './failure.ts';
import type { RunRecord } from './record.ts';
import { changedNothing, describeRelease } from './release-state.ts';

const UNCHANGED = 'What was saved or published before is unchanged.';

/** What a run that ended badly has changed for others, or nothing if it got to none of that. */
function describeChanges({ model, release }: RunRecord): string {
  return [model && `The model was saved to ${model}.`, release && describeRelease(release)]
    .filter(Boolean)
    .join(' ');
}

/** The error that stopped a run, with what the run had changed by then. */
export function withChanges(error: unknown, record: RunRecord, wasStopped: boolean): unknown {
  const { model, release } = record;
  const isUntouched = model === undefined && (!release || changedNothing(release));
  // Callers of the library tell an abort by their own reason, which is replaced only when there is news.
  if (isUntouched && !(error instanceof HalfstepError) && (wasStopped || !release)) return error;
  const changes = describeChanges(record) || (wasStopped ? UNCHANGED : '');
  return changes === '' ? error : addTo(error, changes);
}

/** The same kind of error, with more to say. */
export function addTo(error: unknown, words: string): HalfstepError {
  const { code, message, isInput } = failureOf(error);
  // Some messages end in a command to copy, which a full stop would spoil.
  const whole = `${message}${/[.?]$/.test(message) ? ' ' : '\n'}${words}`;
  return new (isInput ? InputError : HalfstepError)(code, whole, { cause: error });
}

/** The outcome of a run whose process is gone. One that had reached its outcome, or gone live, keeps that. */
export function outcomeAfterDeath(record: RunRecord, reason: unknown): RunOutcome {
  if (record.outcome) return record.outcome;
  if (record.version?.isLive) return { state: 'succeeded' };
  const isKilled = failureOf(reason).code === 'KILLED';
  // A full disk can keep a swap out of the record, but not out of a named job's journal.
  const isSure = record.version !== undefined;
  const last = record.stages.at(-1);
  const error =
    last?.stage === 'save' && record.model === undefined
      ? addTo(reason, 'It was saving its model, so that folder holds the old model or the new one, whole.')
      : withChanges(reason, record, isKilled || isSure);
  return { state: isKilled ? 'killed' : 'failed', error: failureOf(error) };
}
