import { failureOf, neverStarted, progressOf, stepOf, type RunRecord } from '@halfstep/pipeline';
import type { JobSummary } from '../api/jobs.ts';

export function hasEnded({ state }: Pick<JobSummary, 'state'>): boolean {
  return state !== 'queued' && state !== 'running';
}

export function summarise(record: RunRecord): JobSummary {
  const { id, name, state, startedAt, endedAt, stages, waiting, evaluation, error } = record;
  const times = {
    submittedAt: timeOfId(id) ?? startedAt,
    ...(!neverStarted(record) && { startedAt }),
    endedAt,
  };
  const isRunning = state === 'running';
  return {
    id,
    name,
    state,
    ...times,
    stage: stages.at(-1)?.stage,
    progress: isRunning ? inWholeSeconds(progressOf(record, Date.now())) : undefined,
    step: isRunning ? inWholeSeconds(stepOf(record.progress)) : undefined,
    waiting,
    metrics: evaluation?.metrics,
    intervals: evaluation?.intervals,
    error,
  };
}

export function unreadableJob(id: string, error: unknown): JobSummary {
  const submittedAt = timeOfId(id) ?? new Date(0).toISOString();
  return { id, name: '(unreadable)', state: 'failed', submittedAt, error: failureOf(error) };
}

export function timeOfId(id: string): string | undefined {
  const time = id.replace(/^(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)-.*/, '$1-$2-$3T$4:$5:$6.000Z');
  return time === id ? undefined : time;
}

function inWholeSeconds<T extends { readonly secondsLeft?: number }>(progress: T | undefined): T | undefined {
  return progress && { ...progress, secondsLeft: progress.secondsLeft && Math.round(progress.secondsLeft) };
}
