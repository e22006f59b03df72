import { counted, formatNumber, formatScore, formatWithInterval } from '@halfstep/errors';

import type { RunRecord } from '@halfstep/pipeline';
import { describeArrivals, describeEvaluation, describeScore, describeScoredFit } from './evaluation-text.ts';
import { describeRanker } from './ranker-text.ts';
import { drawTable, formatSeconds, paragraphs, printable } from './table.ts';

const MAX_TRIALS_SHOWN = 50;

export function describeRun(record: RunRecord): string {
  const { stages, tuning, evaluation } = record;
  return paragraphs(
    drawTable(
      ['stage', 'rows', 'time'],
      stages.map(({ stage, rows, seconds }) => [
        stage,
        rows,
        seconds === undefined ? '' : formatSeconds(seconds),
      ]),
    ),
    tuning && describeTrials(tuning),
    describeFit(record),
    record.ranker && describeRanker(record.ranker),
    evaluation && describeEvaluation(evaluation, describeScoredFit(record)),
    record.liveVersion && describeArrivals(record.liveVersion),
    printable([...describeOutputs(record), `Run ${record.id}`].join('\n')),
  );
}

/** A run's best trial, scores and outputs, as lines of a log. */
export function describeOutcome(record: RunRecord): string[] {
  const { tuning, evaluation } = record;
  const best = tuning?.trials.at(0);
  const scores = evaluation
    ? Object.keys(evaluation.metrics).map((name) => `Scored ${describeScore(evaluation, name)}`)
    : [];
  return [
    ...(best
      ? [
          `Best trial: ${tuning?.metric} ${formatWithInterval(best.score, tuning?.interval)} with ${JSON.stringify(best.params)}`,
        ]
      : []),
    ...scores,
    ...describeEarlier(record),
    ...describeOutputs(record),
  ];
}

function describeEarlier({ liveVersion }: RunRecord): string[] {
  const { id, rows = 0, evaluation } = liveVersion ?? {};
  if (!evaluation) return [];
  const score = describeScore(evaluation, Object.keys(evaluation.metrics)[0]);
  return [`On the ${counted(rows, 'new row')}, the earlier version ${id} scored ${score}`];
}

function describeOutputs({ name, model, version, published = [] }: RunRecord): string[] {
  return [
    ...(model ? [`Saved the model to ${model}`] : []),
    ...published.map(({ rows, destination }) => `Published ${counted(rows, 'row')} to ${destination}`),
    ...(version?.isLive ? [`The live version of ${name} is now ${version.folder}`] : []),
  ];
}

/** Tells the user which trials or checkpoint a rerun would resume from, if this run left any. */
export function describeResumption({
  stages,
  checkpoints,
  resumedFrom,
  tuning,
}: RunRecord): string | undefined {
  const current = stages.at(-1);
  // A fit that ends removes its checkpoints.
  const isFitting = (current?.stage === 'fit' || current?.stage === 'refit') && current.seconds === undefined;
  const iteration = isFitting ? (checkpoints.at(-1) ?? resumedFrom) : undefined;
  const kept = [
    tuning?.trials.length && counted(tuning.trials.length, 'finished trial'),
    iteration && `the checkpoint of iteration ${iteration}`,
  ].filter(Boolean);
  return kept.length > 0 ? `Run the same command again to resume from ${kept.join(' and ')}.` : undefined;
}

export function describeParams({
  implicitPrefs,
  nonnegative,
  bias,
  rank,
  regParam,
  alpha,
}: NonNullable<RunRecord['params']>): string {
  const kind = `${nonnegative ? 'nonnegative ' : ''}${implicitPrefs ? 'implicit' : 'explicit'} ALS${bias ? ' with bias terms' : ''}`;
  return `${kind}, rank ${rank}, regParam ${regParam}${implicitPrefs ? `, alpha ${alpha}` : ''}`;
}

function describeFit({ params, counts, iterations, fitSeconds, kernel }: RunRecord): string | undefined {
  if (!params || !counts) return undefined;
  const loss = iterations.at(-1)?.loss;
  return [
    `Model: ${describeParams(params)}; ${counted(counts.users, 'user')}, ${counted(counts.items, 'item')}`,
    `Fit: ${counted(iterations.length, 'iteration')} in ${formatSeconds(fitSeconds)} on the ${kernel} kernel${loss === undefined ? '' : `, loss ${formatNumber(loss)}`}`,
  ].join('\n');
}

function describeTrials({ metric, trials, interval }: NonNullable<RunRecord['tuning']>): string {
  const keys = Object.keys(trials[0]?.params ?? {});
  const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  const rows = trials
    .slice(0, MAX_TRIALS_SHOWN)
    .map(({ number, score, params }) => [
      number,
      interval ? formatScore(score, interval) : score,
      ...keys.map((key) => textOf(params[key])),
    ]);
  const more = trials.length > rows.length ? `\nThe run's record has all ${trials.length} trials.` : '';
  const best = interval
    ? `\nThe best trial scored ${formatWithInterval(trials[0].score, interval)} on ${counted(interval.users, 'validation user')}.`
    : '';
  return drawTable(['trial', metric, ...keys], rows) + more + best;
}
