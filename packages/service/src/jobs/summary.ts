import { neverStarted, type RunRecord } from '@halfstep/pipeline';
import type { JobSummary } from '../api/jobs.ts';

const RECENT_ITERATIONS = 5;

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
  const progress = state === 'running' ? progressOf(record) : undefined;
  return {
    id,
    name,
    state,
    ...times,
    stage: stages.at(-1)?.stage,
    progress,
    waiting,
    metrics: evaluation?.metrics,
    error,
  };
}

export function timeOfId(id: string): string | undefined {
  const time = id.replace(/^(\d{4})(\d\d)(\d\d)-(\d\d)(\d\d)(\d\d)-.*/, '$1-$2-$3T$4:$5:$6.000Z');
  return time === id ? undefined : time;
}

function progressOf({ stages, tuning, iterations, params }: RunRecord): JobSummary['progress'] {
  const current = stages.at(-1);
  if (!current || current.seconds !== undefined) return undefined;
  const progress = (done: number, total: number, each: number): JobSummary['progress'] => ({
    done,
    total,
    secondsLeft: Number.isFinite(each) ? Math.round(Math.max(total - done, 0) * each) : undefined,
  });
  if (current.stage === 'tune' && tuning) {
    const { trials, plannedTrials, resumedTrials } = tuning;
    const seconds = (Date.now() - Date.parse(current.startedAt)) / 1000;
    return progress(trials.length, plannedTrials, seconds / (trials.length - resumedTrials));
  }
  if ((current.stage !== 'fit' && current.stage !== 'refit') || !params) return undefined;
  const recent = iterations.slice(-RECENT_ITERATIONS);
  return progress(
    iterations.length,
    params.maxIter,
    recent.reduce((sum, { seconds }) => sum + seconds, 0) / recent.length,
  );
}
