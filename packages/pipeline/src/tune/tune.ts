import { checkFitSize, estimateFit } from '@halfstep/als';
import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import {
  mergeFolds,
  parseMetric,
  plannedTrials,
  searchParameters,
  summarise,
  type Interval,
  type Measurement,
  type Params,
  type Trial,
} from '@halfstep/evaluation';
import { cleanInteractions, type Interactions } from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import { defaultMetrics } from '@halfstep/serving';
import { withParams } from '../job/check-job.ts';
import type { Job } from '../job/job-schema.ts';
import { cleanOptionsOf, divideCleaning } from '../stages/cleaning.ts';

import { loadBlocks, paramsFor, releaseModel, type LoadedBlocks } from '../stages/fit.ts';
import { fitRanker } from '../stages/fit-ranker.ts';
import { encodeTestRows, holdOut, type TestRows } from '../stages/held-out.ts';
import type { Inputs } from '../stages/inputs.ts';
import { profileDigest } from '../stages/ranker-inputs.ts';
import { report, warn, type Run } from '../stages/run.ts';
import { readTrials, searchFileFor, writeTrials } from './search-file.ts';
import { searchOf, validationSplit } from './search-plan.ts';
import { chooseColdUsers, validate } from './validation.ts';

export interface Tuned {
  /** The job with the best trial's settings. */
  readonly job: Job;
  /** Kept until the whole job has succeeded, so that a failure after the search does not cost it. */
  readonly searchFile: string;
}

/** Searches on the training rows alone. The loaded rows tell only what kind of feedback they are. */
export async function tuneJob(
  run: Run,
  job: Job & { tune: object },
  train: Interactions,
  inputs: Inputs,
): Promise<Tuned> {
  const { loaded } = inputs;
  const { implicitPrefs } = paramsFor(job.als, train, loaded);
  const search = searchOf(job.tune, implicitPrefs);
  const metric =
    job.tune.metric ?? (job.evaluate?.metrics ?? defaultMetrics(implicitPrefs || !!job.ranker))[0];
  const { better } = parseMetric(metric);
  const cleaning = await cleanOptionsOf(job, loaded);
  const split = validationSplit(job.tune, job.split);
  const scoring = {
    metrics: [metric],
    includeSeen: job.evaluate?.includeSeen,
    relevantFrom: job.evaluate?.relevantFrom,
  };
  const settings = [cleaning, job.als, split, search, scoring];
  const ranking = job.ranker ? [job.ranker, profileDigest(run, inputs.ranker)] : [];
  const { searchFile, coldUsers } = await chooseColdUsers(run, job, (more) =>
    searchFileFor(run.home.searches, train, [...settings, ...ranking, ...more]),
  );
  const finished = readTrials(searchFile);
  const tuning = { metric, plannedTrials: plannedTrials(search), resumedTrials: finished.length };
  const known: Trial[] = finished.map(({ params, score }, index) => ({ number: index + 1, params, score }));
  const reportKnown = (): void => {
    const trials = known.toSorted(
      (left, right) => (left.score - right.score) * (better === 'lower' ? 1 : -1),
    );
    report(run, { tuning: { ...tuning, trials } });
  };
  reportKnown();

  const validation = await holdOut(train, split);
  const folds: Fold[] = [];
  try {
    for (const part of validation.parts)
      folds.push(new Fold(run, part.train, await encodeTestRows(part.test, cleaning, run.progress), inputs));
    const intervals = new Map(finished.map(({ params, interval }) => [JSON.stringify(params), interval]));
    const intervalOf = ({ params }: Trial): Interval | undefined => intervals.get(JSON.stringify(params));
    const score = async (params: Params): Promise<number> => {
      const scores: Measurement[] = [];
      for (const fold of folds) {
        const model = await fold
          .fit(withParams(job, params))
          .catch((error: unknown) => Promise.reject(inTrial(error, params)));
        scores.push(await validate(run, model, fold.test, { ...scoring, coldUsers }));
        releaseModel(model, { keepsHistory: true });
      }
      const evaluation = summarise(mergeFolds(scores));
      intervals.set(JSON.stringify(params), evaluation.intervals?.[metric]);
      return evaluation.metrics[metric];
    };
    const onTrial = (trial: Trial): void => {
      known.push(trial);
      try {
        writeTrials(
          searchFile,
          known.map((each) => ({ ...each, interval: intervalOf(each) })),
        );
      } catch (error) {
        warn(run, `The search cannot be resumed if it is stopped. ${messageOf(error)}`);
      }
      reportKnown();
    };
    const trials = await searchParameters(search, { score, better, finished, onTrial, signal: run.signal });
    report(run, { tuning: { ...tuning, trials, interval: intervalOf(trials[0]) } });
    return { job: withParams(job, trials[0].params), searchFile };
  } finally {
    for (const fold of folds) {
      await fold.release();
      fold.test.rows.release();
    }
    await validation.drop();
  }
}

function inTrial(error: unknown, params: Params): unknown {
  if (!(error instanceof HalfstepError)) return error;
  const Kind = error instanceof InputError ? InputError : HalfstepError;
  return new Kind(error.code, `In the trial of ${JSON.stringify(params)}: ${error.message}`, {
    cause: error,
  });
}

/** One fold's training rows. Their blocks stay in the store for as long as trials can use the same ones. */
class Fold {
  readonly test: TestRows;
  readonly #run: Run;
  readonly #train: Interactions;
  readonly #inputs: Inputs;
  readonly #loaded: Interactions;
  #stored: (LoadedBlocks & { shape: string; rows: Interactions; drop: () => Promise<void> }) | undefined;

  constructor(run: Run, train: Interactions, test: TestRows, inputs: Inputs) {
    this.test = test;
    this.#run = run;
    this.#train = train;
    this.#inputs = { ...inputs, labels: {} };
    this.#loaded = inputs.loaded;
  }

  async fit(job: Job): Promise<Model> {
    const { duplicates, numUserBlocks, numItemBlocks, implicitPrefs } = paramsFor(
      job.als,
      this.#train,
      this.#loaded,
    );
    const shape = JSON.stringify([job.clean, duplicates, numUserBlocks, numItemBlocks, implicitPrefs]);
    if (this.#stored?.shape !== shape) {
      await this.release();
      const { after } = divideCleaning(await cleanOptionsOf(job, this.#loaded), job);
      const { interactions: rows, drop } = await cleanInteractions(this.#train, after);
      this.#stored = {
        ...(await loadBlocks(this.#run, rows, paramsFor(job.als, rows, this.#loaded))),
        shape,
        rows,
        drop,
      };
    }
    const { trainer, size, rows } = this.#stored;
    const params = paramsFor(job.als, rows, this.#loaded);
    checkFitSize(size, params, estimateFit(size, { ...params, rank: 1 }).diskBytes);
    const { model } = await trainer.fit(params, { onProgress: this.#run.progress });
    return job.ranker ? (await fitRanker(this.#run, job, model, rows, this.#inputs)).model : model;
  }

  async release(): Promise<void> {
    await this.#stored?.trainer.release();
    this.#stored?.matrix.release();
    await this.#stored?.drop();
    this.#stored = undefined;
  }
}
