import { formatWithInterval } from '@halfstep/errors';
import type { JobDetail, JobSummary } from '@halfstep/service';
import type { Cell } from '@halfstep/tables';
import type { Report } from '../output.ts';
import { describeRun } from './run-text.ts';
import { describeShare, describeStepProgress } from './step-text.ts';
import { drawTable, formatSeconds, paragraphs, printable } from './table.ts';

export const JOB_COLUMNS = [
  'id',
  'name',
  'state',
  'stage',
  'submittedAt',
  'startedAt',
  'endedAt',
  'waiting',
  'error',
];

export function jobRow({
  id,
  name,
  state,
  stage,
  submittedAt,
  startedAt,
  endedAt,
  waiting,
  error,
}: JobSummary): Record<string, Cell | undefined> {
  return { id, name, state, stage, submittedAt, startedAt, endedAt, waiting, error: error?.message };
}

export function jobReport(job: JobSummary, text: () => string): Report {
  return { json: job, columns: JOB_COLUMNS, rows: [jobRow(job)], text };
}

export function describeScores({
  metrics = {},
  intervals,
}: Pick<JobSummary, 'metrics' | 'intervals'> = {}): string {
  const [first] = Object.keys(metrics);
  return first === undefined ? '' : `${first} ${formatWithInterval(metrics[first], intervals?.[first])}`;
}

export function describeJobs(jobs: readonly JobSummary[], total: number): string {
  if (total === 0) return 'No runs yet';
  const rows = jobs.map((job) => [job.id, job.name, job.state, timeTaken(job), noteOn(job)]);
  const more = total > jobs.length ? `\nThe newest ${jobs.length} of ${total}; -n shows more.` : '';
  return drawTable(['id', 'name', 'state', 'time', ''], rows) + more;
}

export function describeJob(job: JobDetail): string {
  const { name, state, waiting, error, record } = job;
  const headline = [`${name}: ${state}`, timeTaken(job), state === 'running' && noteOn(job)]
    .filter(Boolean)
    .join(', ');
  return paragraphs(
    headline,
    printable(waiting ?? error?.message ?? ''),
    record && record.stages.length > 0 && describeRun(record),
  );
}

function timeTaken({ state, startedAt, endedAt }: JobSummary): string {
  const end = endedAt === undefined ? (state === 'running' ? Date.now() : NaN) : Date.parse(endedAt);
  const seconds = (end - Date.parse(startedAt ?? '')) / 1000;
  return Number.isNaN(seconds) ? '' : formatSeconds(Math.max(seconds, 0));
}

function noteOn({ state, stage = '', progress, step, waiting, error, ...scores }: JobSummary): string {
  if (state !== 'running') return error?.code ?? describeScores(scores);
  if (waiting) return 'waiting';
  const counted = progress ? `${stage} ${progress.done}/${progress.total}` : stage;
  if (progress?.secondsLeft === undefined)
    return step ? `${counted}, ${describeStepProgress(step)}` : counted;
  return `${counted}, ${formatSeconds(progress.secondsLeft)} left${step ? `, ${describeShare(step)}` : ''}`;
}
