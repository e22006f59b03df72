import { HalfstepError } from '@halfstep/errors';
import { addTo, type Finished, type Job, type RunOptions, type RunRecord } from '@halfstep/pipeline';
import { withExecutor } from '@halfstep/sdk/master';
import type { Context } from './context.ts';
import type { Report } from './output.ts';
import { progressReader } from './progress.ts';
import { describeResumption, describeRun } from './text/run-text.ts';

/** Runs a job with this process as its driver, and shows its progress. */
export async function runHere<Result>(
  context: Context,
  run: (job: Job, options: RunOptions) => Promise<Finished<Result>>,
  job: Job,
  options: Partial<RunOptions>,
): Promise<Finished<Result>> {
  const { home, signal } = context;
  const show = progressReader(context);
  let latest: RunRecord | undefined;
  const onEvent: RunOptions['onEvent'] = (event, record) => show(event, (latest = record));
  try {
    return await withExecutor(context.flags.master, (opened) =>
      run(job, { ...opened, home, signal, onEvent, ...options }),
    );
  } catch (error) {
    const resumption = latest?.state === 'killed' && describeResumption(latest);
    if (!resumption || !(error instanceof HalfstepError)) throw error;
    throw addTo(error, resumption);
  }
}

export function runReport(record: RunRecord): Report {
  const { kernel, fitSeconds, iterations, evaluation } = record;
  const rounded = (seconds: number): number => Number(seconds.toFixed(4));
  const whole = { kernel, fitSeconds: rounded(fitSeconds), ...evaluation?.metrics };
  return {
    json: record,
    columns: ['iteration', 'seconds', 'loss', ...Object.keys(whole)],
    rows: iterations.map(({ seconds, loss }, index) => ({
      iteration: index + 1,
      seconds: rounded(seconds),
      loss,
      ...whole,
    })),
    text: () => describeRun(record),
  };
}
