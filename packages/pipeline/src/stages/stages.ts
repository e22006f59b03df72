import { fitWidth, loadAlsModel, type AlsModel } from '@halfstep/als';
import { mergeFolds, type Measurement } from '@halfstep/evaluation';
import {
  cleanInteractions,
  lastTimeOf,
  type Cleaned,
  type CleanOptions,
  type Interactions,
} from '@halfstep/interactions';
import { saveModel, type Model } from '@halfstep/model';
import {
  checkPublishable,
  findDefect,
  overlapWarnings,
  type ColdUser,
  type ServedModel,
} from '@halfstep/serving';
import type { Lists } from '../catalogue/rules.ts';
import type { Job } from '../job/job-schema.ts';
import { outputsOf } from '../job/outputs.ts';
import type { StageName } from '../records/events.ts';
import { removeTrials } from '../tune/search-file.ts';
import { tuneJob } from '../tune/tune.ts';
import { basketsOf } from './baskets.ts';
import { cleanOptionsOf, divideCleaning, flatteredScoreWarnings, idleBlockWarnings } from './cleaning.ts';
import { droppedUsers } from './dropped-users.ts';
import { baselineWarnings, evaluateStage, reportScores } from './evaluate.ts';
import { fitAls, paramsFor, releaseModel } from './fit.ts';
import { rankerStage, warnOfGaps } from './fit-ranker.ts';
import { holdOut, type HeldOut } from './held-out.ts';
import { loadEncodedInputs, loadInputs, withNames, type Inputs } from './inputs.ts';
import { preparePublishing, publishStage } from './publishing.ts';
import { checkRankerIsThere } from './ranker-inputs.ts';
import type { Rows } from './rows.ts';
import { inStage, report, warn, type Candidate, type Run } from './run.ts';
import { transformOf, underRules } from './under-rules.ts';

export interface Destination {
  readonly out?: string;
  readonly overwrite?: boolean;
}

/** A job that asks for scores and gives no test rows gets the default split. */
export function splitOf({ split, evaluate }: Job): Job['split'] {
  return split ?? (evaluate && !evaluate.test ? { by: 'random', seed: 0 } : undefined);
}

export function needsTable(job: Job): boolean {
  return Boolean(
    Object.keys(job.clean).length > 0 || splitOf(job) || job.tune || job.ranker || job.interactions.basketCol,
  );
}

export function planOf(job: Job, { out }: Destination): StageName[] {
  const isSplit = splitOf(job) !== undefined;
  const runs: Record<StageName, unknown> = {
    load: true,
    clean: Object.keys(job.clean).length > 0,
    split: isSplit,
    tune: job.tune,
    fit: true,
    ranker: job.ranker,
    evaluate: isSplit || job.evaluate,
    refit: isSplit,
    save: out,
    version: job.name,
    publish: outputsOf(job.publish).length,
  };
  return (Object.keys(runs) as StageName[]).filter((stage) => runs[stage]);
}

/** load → clean → split → tune → fit → ranker → evaluate → refit → save → version → publish, less what the job does not ask for. */
export async function runStages(run: Run, given: Job, { out, overwrite }: Destination): Promise<Model> {
  const publishing = given.publish && (await preparePublishing(run.workspace, given.publish));
  const earlier = given.warmStart === undefined ? undefined : await loadAlsModel(given.warmStart);
  checkRankerIsThere(run, given);

  const fitted = await (needsTable(given) ? fitFromTable : fitAsLoaded)(run, given, {
    earlier,
    lists: publishing,
  });
  const { model, job, test, cleaning, coldUsers, searchFile } = fitted;
  const defect = await findDefect(model);
  const publishes = publishing !== undefined && publishing.outputs.length > 0;
  if (publishes && !run.release) await checkPublishable(model);
  if (defect && !run.release) warn(run, defect.message);

  const measured = test ? await evaluateStage(run, job, model, test, cleaning) : fitted.measured;
  if (test && measured) reportScores(run, measured, 'final');
  const { evaluation, params } = run.record();
  if (evaluation && test) for (const message of overlapWarnings(evaluation)) warn(run, message);
  if (evaluation && !defect)
    for (const message of baselineWarnings(job, evaluation, params)) warn(run, message);

  const { signal } = run;
  const candidate = { model, defect, userScores: measured?.userScores, tables: fitted.tables, cleaning };
  const isAccepted = (await run.release?.gates.judge(candidate)) ?? true;
  if (out !== undefined && isAccepted) {
    await inStage(run, 'save', () => saveModel(model, out, { overwrite, signal, onProgress: run.progress }));
    report(run, { model: out });
  }
  const cold = publishing?.coldUsers === 'popular' ? await coldUsers() : undefined;
  if (run.release) await run.release.deliver(model, publishing, cold);
  else if (publishes) await publishStage(run, model, publishing, cold);
  if (searchFile !== undefined) await removeTrials(searchFile);
  return model;
}

interface Start {
  /** The model whose factors the final fit starts from. */
  readonly earlier: AlsModel | undefined;
  readonly lists: Lists | undefined;
}

interface Fitted {
  readonly model: ServedModel;
  /** With the settings that a search chose. */
  readonly job: Job;
  readonly test?: Interactions;
  readonly cleaning: CleanOptions;
  readonly coldUsers: () => Promise<Iterable<ColdUser>>;
  readonly searchFile?: string;
  /** Of the fits on a split's training rows. */
  readonly measured?: Measurement;
  readonly tables?: Candidate['tables'];
}

/** With nothing to clean or split the rows need no table, which makes the load several times as fast. */
async function fitAsLoaded(run: Run, job: Job, { earlier, lists }: Start): Promise<Fitted> {
  const inputs = await inStage(
    run,
    'load',
    () => loadEncodedInputs(run, job),
    ({ loaded }) => loaded.rowCount,
  );
  run.release?.gates.checkRows(inputs.loaded.rowCount);
  const { lastTime } = inputs.loaded;
  const fit = await fitStage(run, 'fit', job, inputs.loaded, inputs, earlier);
  const model = await underRules(run, job, fit, inputs, { lists, lastTime, isFinal: true });
  return { model, job, test: inputs.test, cleaning: {}, coldUsers: async () => [] };
}

async function fitFromTable(run: Run, given: Job, { earlier, lists }: Start): Promise<Fitted> {
  const inputs = await inStage(
    run,
    'load',
    () => loadInputs(run, given),
    ({ loaded }) => loaded.rowCount,
  );
  const { loaded } = inputs;
  const cleaning = await cleanOptionsOf(given, loaded);
  let whole = await cleanStage(run, given, loaded);
  run.release?.gates.checkRows(whole.interactions.rowCount);

  const split = splitOf(given);
  const pool = split || given.tune ? await poolOf(given, loaded, whole, cleaning) : undefined;
  const heldOut = pool && split && (await splitStage(run, pool.interactions, split));
  if (pool && heldOut)
    for (const message of flatteredScoreWarnings(pool.steps, pool.interactions.rowCount)) warn(run, message);
  const { tune } = given;
  const train = heldOut?.parts[0].train ?? pool?.interactions ?? loaded;
  const tuned =
    tune && (await inStage(run, 'tune', () => tuneJob(run, { ...given, split, tune }, train, inputs)));
  const job = tuned?.job ?? given;
  const measured = heldOut && (await scoreParts(run, job, inputs, heldOut, cleaning, lists));
  await heldOut?.drop();
  await pool?.drop();

  if (JSON.stringify(job.clean) !== JSON.stringify(given.clean)) {
    await whole.drop();
    whole = await cleanStage(run, job, loaded);
  }
  const first = await fitStage(run, heldOut ? 'refit' : 'fit', job, whole.interactions, inputs, earlier);
  const fit = await rankerStage(run, job, first, whole.interactions, inputs, 'final');
  warnOfGaps(run, job, fit);
  const model = await underRules(run, job, fit, inputs, {
    ...{ lists, isFinal: true, lastTime: await lastTimeOf(whole.interactions) },
    transform: transformOf(job, whole.asOf, run.record().load),
    baskets: await basketsOf(run, whole.interactions, first),
  });
  const coldUsers = (): Promise<Iterable<ColdUser>> => droppedUsers(run, model, inputs, cleaning.blockUsers);
  const tables = { loaded, cleaned: whole.interactions };
  return {
    model,
    job,
    test: inputs.test,
    cleaning,
    coldUsers,
    searchFile: tuned?.searchFile,
    measured,
    tables,
  };
}

/** The rows to split. Where all cleaning comes before a split, they are the cleaned rows, and need no copy. */
async function poolOf(
  job: Job,
  loaded: Interactions,
  whole: Cleaned,
  cleaning: CleanOptions,
): Promise<Cleaned> {
  const { before } = divideCleaning(cleaning, job);
  if (Object.keys(job.clean).every((key) => key in before)) return { ...whole, drop: async () => undefined };
  return cleanInteractions(loaded, before);
}

export async function cleanStage(run: Run, job: Job, loaded: Interactions): Promise<Cleaned> {
  if (Object.keys(job.clean).length === 0)
    return { interactions: loaded, steps: [], drop: async () => undefined };
  const options = await cleanOptionsOf(job, loaded);
  const clean = (): Promise<Cleaned> => cleanInteractions(loaded, options);
  const cleaned = await inStage(run, 'clean', clean, ({ interactions }) => interactions.rowCount);
  report(run, { clean: { steps: cleaned.steps, asOf: cleaned.asOf } });
  for (const message of await idleBlockWarnings(job, loaded)) warn(run, message);
  return cleaned;
}

export async function splitStage(
  run: Run,
  rows: Interactions,
  split: NonNullable<Job['split']>,
): Promise<HeldOut> {
  const heldOut = await inStage(
    run,
    'split',
    () => holdOut(rows, split),
    ({ parts }) => parts[0].train.rowCount,
  );
  const { parts, cutoff } = heldOut;
  const folds = parts.length > 1 ? parts.length : undefined;
  report(run, {
    split: { trainRows: parts[0].train.rowCount, testRows: parts[0].test.rowCount, cutoff, folds },
  });
  return heldOut;
}

/** These fits start cold, as an earlier model has seen most of the test rows. */
async function scoreParts(
  run: Run,
  job: Job,
  inputs: Inputs,
  { parts }: HeldOut,
  testCleaning: CleanOptions,
  lists: Lists | undefined,
): Promise<Measurement> {
  const { after } = divideCleaning(await cleanOptionsOf(job, inputs.loaded), job);
  const scores: Measurement[] = [];
  for (const { train, test } of parts) {
    const cleaned = await cleanInteractions(train, after);
    // The allow and block lists may give items by name.
    const named = { ...inputs, labels: (lists?.allow ?? lists?.block) ? { items: inputs.labels.items } : {} };
    const first = await fitStage(run, 'fit', job, cleaned.interactions, named);
    const fit = await rankerStage(run, job, first, cleaned.interactions, named, 'training');
    const lastTime = job.items && (await lastTimeOf(cleaned.interactions));
    const model = await underRules(run, job, fit, named, { lists, lastTime, isFinal: false });
    await cleaned.drop();
    scores.push(await evaluateStage(run, job, model, test, testCleaning));
    releaseModel(model);
  }
  const measured = mergeFolds(scores);
  reportScores(run, measured, 'training');
  return measured;
}

function fitStage(
  run: Run,
  stage: 'fit' | 'refit',
  job: Job,
  rows: Rows,
  inputs: Inputs<Rows>,
  earlier?: AlsModel,
): Promise<AlsModel> {
  const fit = async (): Promise<AlsModel> => {
    const params = paramsFor(job.als, rows, inputs.loaded);
    const wasRetuned = earlier && job.tune && fitWidth(earlier.params) !== fitWidth(params);
    if (wasRetuned)
      warn(
        run,
        `The search chose rank ${params.rank}, which ${job.warmStart} does not have, so the fit starts cold.`,
      );
    else if (earlier) report(run, { warmStart: job.warmStart });
    return withNames(await fitAls(run, rows, params, wasRetuned ? undefined : earlier), inputs);
  };
  return inStage(run, stage, fit, ({ history }) => history.entryCount);
}
