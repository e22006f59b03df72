import { checkFitSize, loadAlsModel, type AlsParams, type DataSize, type FitSize } from '@halfstep/als';
import { plannedTrials } from '@halfstep/evaluation';
import { changesRatings, encodeInteractions, type TablePlan } from '@halfstep/interactions';
import { requireDisk, sizeFlag } from '@halfstep/resources';
import { estimateJob, sourceSizesOf, type JobNeeds } from './job-needs.ts';
import { LIVE, type Job } from './job/job-schema.ts';
import { withRun, type Finished, type RunOptions } from './run-job.ts';
import { cleanOptionsOf } from './stages/cleaning.ts';
import { checkModelFits, fitSizeOf, paramsFor } from './stages/fit.ts';
import { sourcesWithin } from './stages/fit-ranker.ts';
import { loadEncodedInputs, loadInputs } from './stages/inputs.ts';
import { preparePublishing } from './stages/publishing.ts';
import { sourcesOf } from './stages/ranker-inputs.ts';
import { inStage, warn, type Run } from './stages/run.ts';
import { cleanStage, needsTable, splitOf, splitStage } from './stages/stages.ts';
import { searchOf } from './tune/search-plan.ts';

export interface Estimate extends JobNeeds {
  /** After cleaning, and before repeated pairs are merged. */
  readonly size: DataSize;
  readonly params: AlsParams;
  readonly trials: number;
  /** The search's fits, the fits to be scored, and the final one. */
  readonly fits: number;
}

/** Reads, cleans and splits every row and tries every connection, but fits nothing and writes nothing. */
export function dryRun(job: Job, options: RunOptions): Promise<Finished<Estimate>> {
  return withRun({ ...job, webhook: undefined }, { ...options, keepRecord: false }, async (run) => {
    if (job.publish) await preparePublishing(run.workspace, job.publish);
    if (job.warmStart !== undefined && job.warmStart !== LIVE) await loadAlsModel(job.warmStart);
    const { size, params, tables, scoredFits } = await (needsTable(job) ? measureTable : measureEncoded)(
      run,
      job,
    );
    const needs = estimateJob(job, size, params, tables, run.session.slots);
    checkFitSize(size, params, Infinity);
    if (needs.leastMemoryBytes > needs.memoryCapBytes)
      warn(
        run,
        `The job may be refused for want of memory. Raise --memory to ${sizeFlag(needs.leastMemoryBytes)}.`,
      );
    requireDisk(needs.diskBytes, 'The job');
    for (const path of run.modelFolders) checkModelFits(needs.modelBytes, path);
    const trials = job.tune ? plannedTrials(searchOf(job.tune, params.implicitPrefs)) : 0;
    const fits = trials * (job.tune?.folds ?? 1) + scoredFits + 1;
    const { interactions, users, items } = size;
    return { size: { interactions, users, items }, params, trials, fits, ...needs };
  });
}

interface Measures {
  readonly size: FitSize;
  readonly params: AlsParams;
  readonly tables?: TablePlan;
  readonly scoredFits: number;
}

async function measureEncoded(run: Run, job: Job): Promise<Measures> {
  const { loaded } = await inStage(
    run,
    'load',
    () => loadEncodedInputs(run, job),
    (inputs) => inputs.loaded.rowCount,
  );
  const size = fitSizeOf(loaded.encoded);
  loaded.encoded.release();
  return { size, params: paramsFor(job.als, loaded, loaded), scoredFits: 0 };
}

async function measureTable(run: Run, job: Job): Promise<Measures> {
  const { loaded, ranker } = await inStage(
    run,
    'load',
    () => loadInputs(run, job),
    (inputs) => inputs.loaded.rowCount,
  );
  const cleaned = await cleanStage(run, job, loaded);
  const [rows, split] = [cleaned.interactions, splitOf(job)];
  const heldOut = split && (await splitStage(run, rows, split));
  await heldOut?.drop();
  const params = paramsFor(job.als, rows, loaded);
  const encoded = await encodeInteractions(rows, {
    withTime: params.duplicates === 'latest',
    onProgress: run.progress,
  });
  const size = fitSizeOf(encoded);
  encoded.release();
  await cleaned.drop();
  if (job.ranker && ranker)
    sourcesWithin(run, sourcesOf(run, job.ranker, ranker.tables, rows), sourceSizesOf(size, params));
  const splits = Boolean(split || job.tune || job.ranker);
  const idBytes = encoded.users.bytes.length / size.users + encoded.items.bytes.length / size.items;
  // Weights come after a split, so with them the rows are cleaned once more.
  const cleans =
    Number(rows !== loaded) + Number(splits && changesRatings(await cleanOptionsOf(job, loaded)));
  const tables = { rows: loaded.rowCount, idBytes, hasTime: loaded.hasTime, cleans, splits };
  return { size, params, tables, scoredFits: heldOut?.parts.length ?? 0 };
}
