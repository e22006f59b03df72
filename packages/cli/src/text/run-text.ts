import { formatCount, type Evaluation, type RunRecord } from '@halfstep/sdk/internal';
import { describeRanker, describeSources } from './ranker-text.ts';
import { drawTable, formatNumber, formatSeconds, paragraphs, printable } from './table.ts';

const MAX_TRIALS_SHOWN = 50;

export function describeRun(record: RunRecord): string {
  const { stages, tuning, evaluation, model, version, published = [] } = record;
  const outcomes = [
    ...(model ? [`Saved the model to ${model}`] : []),
    ...published.map(({ rows, destination }) => `Published ${formatCount(rows)} rows to ${destination}`),
    ...(version?.isLive ? [`The live version of ${record.name} is now ${version.folder}`] : []),
    `Run ${record.id}`,
  ];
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
    evaluation && describeEvaluation(evaluation),
    printable(outcomes.join('\n')),
  );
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
    `Model: ${describeParams(params)}; ${formatCount(counts.users)} users, ${formatCount(counts.items)} items`,
    `Fit: ${iterations.length} iterations in ${formatSeconds(fitSeconds)} on the ${kernel} kernel${loss === undefined ? '' : `, loss ${formatNumber(loss)}`}`,
  ].join('\n');
}

function describeTrials({ metric, trials }: NonNullable<RunRecord['tuning']>): string {
  const keys = Object.keys(trials[0]?.params ?? {});
  const textOf = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  const rows = trials
    .slice(0, MAX_TRIALS_SHOWN)
    .map(({ number, score, params }) => [number, score, ...keys.map((key) => textOf(params[key]))]);
  const more = trials.length > rows.length ? `\nThe run's record has all ${trials.length} trials.` : '';
  return drawTable(['trial', metric, ...keys], rows) + more;
}

export function describeEvaluation(evaluation: Evaluation): string {
  const { metrics, baseline, testRows, testUsers, coldUsers, coldItems, seenPairs } = evaluation;
  const rows = Object.entries(metrics).map(([name, value]) => {
    const kind = /^(rmse|mse|mae|r2)$/i.test(name) ? 'mean rating' : 'most popular';
    return [name, value, baseline[name], name in baseline ? kind : ''];
  });
  const seen = seenPairs > 0 ? `; ${formatCount(seenPairs)} test pairs were also in training` : '';
  const scores = [
    drawTable(['metric', 'model', 'baseline', ''], rows),
    `${formatCount(testRows)} test rows of ${formatCount(testUsers)} users; ${formatCount(coldUsers)} cold users, ${formatCount(coldItems)} cold items${seen}`,
  ].join('\n');
  return paragraphs(describeSources(evaluation), scores);
}
