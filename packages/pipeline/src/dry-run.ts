import { checkFitSize, loadAlsModel, type AlsParams, type DataSize } from '@halfstep/als';
import { plannedTrials } from '@halfstep/evaluation';
import { LIVE, type Job } from './job/job-schema.ts';
import { withRun, type Finished, type RunOptions } from './run-job.ts';
import { paramsFor } from './stages/fit.ts';
import { loadInputs } from './stages/inputs.ts';
import { preparePublishing } from './stages/publishing.ts';
import { inStage } from './stages/run.ts';
import { cleanStage, splitOf, splitStage } from './stages/stages.ts';
import { searchOf } from './tune/search-plan.ts';

export interface Estimate {
  /** After cleaning, and before repeated pairs are merged. */
  readonly size: DataSize;
  readonly params: AlsParams;
  readonly trials: number;
  /** The search's fits, the fits to be scored, and the final one. */
  readonly fits: number;
  /** The driver's peak during a local fit, at the job's own settings. */
  readonly memoryBytes: number;
}

/** Reads, cleans and splits every row and tries every connection, but fits nothing and writes nothing. */
export function dryRun(job: Job, options: RunOptions): Promise<Finished<Estimate>> {
  return withRun({ ...job, webhook: undefined }, { ...options, keepRecord: false }, async (run) => {
    if (job.publish) await preparePublishing(run.workspace, job.publish);
    if (job.warmStart !== undefined && job.warmStart !== LIVE) await loadAlsModel(job.warmStart);
    const { loaded } = await inStage(
      run,
      'load',
      () => loadInputs(run, job),
      (inputs) => inputs.loaded.rowCount,
    );
    const { interactions: rows } = await cleanStage(run, job, loaded);
    const split = splitOf(job);
    const scoredFits = split ? (await splitStage(run, rows, split)).parts.length : 0;
    const [distinct] = await run.workspace.rows<{ users: number; items: number }>(
      `SELECT count(DISTINCT "user")::DOUBLE AS users, count(DISTINCT item)::DOUBLE AS items FROM ${rows.table}`,
    );
    const [size, params] = [{ interactions: rows.rowCount, ...distinct }, paramsFor(job.als, rows, loaded)];
    const full = { ...size, idBytes: 0, ratingsVary: true, hasTime: true };
    checkFitSize(full, params);
    const trials = job.tune ? plannedTrials(searchOf(job.tune, params.implicitPrefs)) : 0;
    const fits = trials * (job.tune?.folds ?? 1) + scoredFits + 1;
    return { size, params, trials, fits, memoryBytes: 0 };
  });
}
