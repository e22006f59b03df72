import {
  withExecutor,
  type Finished,
  type Job,
  type RunOptions,
  type RunRecord,
} from '@halfstep/sdk/internal';
import type { Context } from './context.ts';
import type { Report } from './output.ts';
import { progressReader } from './progress.ts';
import { describeRun } from './text/run-text.ts';

/** Runs a job with this process as its driver, and shows its progress. */
export function runHere<Result>(
  context: Context,
  run: (job: Job, options: RunOptions) => Promise<Finished<Result>>,
  job: Job,
  options: Partial<RunOptions>,
): Promise<Finished<Result>> {
  const { home, signal } = context;
  return withExecutor(context.flags.master, (opened) =>
    run(job, { ...opened, home, signal, onEvent: progressReader(context), ...options }),
  );
}

export function runReport(record: RunRecord): Report {
  const { kernel, fitSeconds, iterations, evaluation } = record;
  const whole = { kernel, fitSeconds, ...evaluation?.metrics };
  return {
    json: record,
    columns: ['iteration', 'seconds', 'loss', ...Object.keys(whole)],
    rows: iterations.map((iteration, index) => ({ iteration: index + 1, ...iteration, ...whole })),
    text: () => describeRun(record),
  };
}
