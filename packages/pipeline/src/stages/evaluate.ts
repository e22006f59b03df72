import type { AlsParams } from '@halfstep/als';
import { formatWithInterval } from '@halfstep/errors';
import { parseMetric, summarise, type Measurement, type Scorecard } from '@halfstep/evaluation';
import type { CleanOptions, Interactions } from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import { measureModel } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';
import type { FitName } from '../records/ranker-report.ts';
import { variedCleaning } from './cleaning.ts';
import { encodeTestRows } from './held-out.ts';
import { inStage, report, type Run } from './run.ts';

/**
 * How validation and test both treat users whom a model does not know. A search over cleaning could gain by
 * dropping the hard users, so there they are scored on the popular items that they would be served.
 */
export function coldUsersOf({ evaluate, tune }: Job): 'skip' | 'popular' {
  return evaluate?.coldUsers ?? (variedCleaning(tune).length > 0 ? 'popular' : 'skip');
}

export function evaluateStage(
  run: Run,
  job: Job,
  model: Model,
  test: Interactions,
  cleaning: CleanOptions,
): Promise<Measurement> {
  const score = async (): Promise<Measurement> => {
    const heldOut = await encodeTestRows(test, cleaning, run.progress);
    const options = { ...job.evaluate, coldUsers: coldUsersOf(job), ownMetrics: run.extensions.metrics };
    return measureModel(model, heldOut, { ...options, onProgress: run.progress }, run.session).finally(
      heldOut.rows.release,
    );
  };
  return inStage(run, 'evaluate', score, ({ counts }) => counts.testRows);
}

export function reportScores(run: Run, measured: Measurement, evaluatedFit: FitName): void {
  report(run, { evaluation: summarise(measured), evaluatedFit });
}

/** Popularity is the baseline of a ranking metric, so the first of those is preferred. Coverage is no measure of being right. */
export function baselineMetricOf(job: Job, { baseline }: Scorecard): string | undefined {
  if (job.gates?.metric !== undefined) return job.gates.metric;
  const named = (job.evaluate?.metrics ?? Object.keys(baseline).slice(0, 1)).map(parseMetric);
  const usable = named.filter(({ name, kind }) => name in baseline && kind !== 'coverage');
  return (usable.find(({ family }) => family === 'ranking') ?? usable.at(0))?.name;
}

export function baselineName(metric: string): string {
  return parseMetric(metric).family === 'rating' ? 'the mean rating' : 'the most popular items';
}

export function baselineWarnings(job: Job, scores: Scorecard, params?: AlsParams): string[] {
  const metric = baselineMetricOf(job, scores);
  if (metric === undefined || scores.againstBaseline?.[metric]?.verdict !== 'worse') return [];
  const own = formatWithInterval(scores.metrics[metric], scores.intervals?.[metric]);
  const other = formatWithInterval(
    scores.baseline[metric],
    scores.baselineIntervals?.[metric],
    scores.intervals?.[metric],
  );
  const [setting, isSet] =
    parseMetric(metric).family === 'ranking'
      ? ['implicitPrefs', params?.implicitPrefs]
      : ['bias', params?.bias];
  const remedy = `Check the rows, or try ${isSet ? '' : `als.${setting}: true, or `}tune: auto with this metric`;
  return [
    `The model is clearly worse than ${baselineName(metric)}: ${metric} ${own} against ${other}. ${remedy}.`,
  ];
}
