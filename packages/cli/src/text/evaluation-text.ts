import {
  baselineLabel,
  counted,
  formatCount,
  formatDifference,
  formatNumber,
  formatWithInterval,
} from '@halfstep/errors';
import type { Comparison, Evaluation, Scorecard } from '@halfstep/evaluation';
import type { RunRecord } from '@halfstep/pipeline';
import type { Cell } from '@halfstep/tables';
import { drawTable, paragraphs } from './table.ts';

const SCORE_COLUMNS = ['users', 'model', 'baseline', '', 'model against baseline'];

function scoreCells(scores: Scorecard, name: string): (Cell | undefined)[] {
  const { metrics, baseline, intervals, baselineIntervals, againstBaseline } = scores;
  const own = [intervals?.[name]?.users, formatWithInterval(metrics[name], intervals?.[name])];
  if (!(name in baseline)) return own;
  const verdict = againstBaseline && formatDifference(againstBaseline[name]);
  return [
    ...own,
    formatWithInterval(baseline[name], baselineIntervals?.[name], intervals?.[name]),
    baselineLabel(name),
    verdict,
  ];
}

function drawScores(scores: Scorecard): string {
  const rows = Object.keys(scores.metrics).map((name) => [name, ...scoreCells(scores, name)]);
  return drawTable(['metric', ...SCORE_COLUMNS], rows);
}

/** A metric as a line of a log: `ndcg@10 0.21 (0.18 to 0.24) on 610 users, against 0.15 for most popular: better by …`. */
export function describeScore(scores: Scorecard, name: string): string {
  const [users, own, baseline, kind, verdict] = scoreCells(scores, name);
  const beside =
    baseline === undefined ? '' : `, against ${baseline} for ${kind}${verdict ? `: ${verdict}` : ''}`;
  return `${name} ${own}${typeof users === 'number' ? ` on ${counted(users, 'user')}` : ''}${beside}`;
}

export function describeEvaluation(evaluation: Evaluation, heading?: string): string {
  const { served, intervals, testRows, testUsers, coldUsers, coldItems, seenPairs } = evaluation;
  const seen = seenPairs > 0 ? `; ${counted(seenPairs, 'test pair')} also in training` : '';
  const headline = [
    heading,
    drawScores(evaluation),
    served && `The model's lists are those of ${served === 'ranker' ? 'the ranker' : `${served} alone`}.`,
    `${counted(testRows, 'test row')} of ${counted(testUsers, 'user')}; ${counted(coldUsers, 'cold user')}, ${counted(coldItems, 'cold item')}${seen}`,
    intervals && 'In brackets are 95% intervals.',
  ];
  return paragraphs(
    headline.filter(Boolean).join('\n'),
    describeParts(evaluation),
    describeSources(evaluation),
  );
}

/** The segments and the new users by the first metric that they have, and then all users' lists. */
function describeParts({ segments = [], newUsers, lists }: Evaluation): string | undefined {
  const parts = [...segments, ...(newUsers ? [{ ...newUsers, name: 'apart: new users, folded in' }] : [])];
  const [metric] = Object.keys(parts.at(0)?.metrics ?? {});
  const rows = parts
    .filter(({ metrics }) => metric in metrics)
    .map((part) => [part.name, ...scoreCells(part, metric)]);
  const spread = Object.keys(lists?.metrics ?? {}).map((name) => [
    name,
    ...(lists ? scoreCells(lists, name).slice(0, 4) : []),
  ]);
  return paragraphs(
    rows.length > 0 && drawTable([`${metric} by segment`, ...SCORE_COLUMNS], rows),
    spread.length > 0 && drawTable(["all users' lists", ...SCORE_COLUMNS.slice(0, 4)], spread),
  );
}

/** Compares what is served with each other candidate source alone, on the same test users. */
export function describeSources(evaluation: Evaluation): string | undefined {
  const { sources, sourceIntervals, served, againstSources, baseline, scoredUsers } = evaluation;
  if (!sources) return undefined;
  const metrics = Object.keys(sources.ranker);
  const table = drawTable(
    [
      `on ${formatCount(scoredUsers)} test users`,
      ...metrics,
      ...(served ? [`${served} against it, by ${metrics[0]}`] : []),
    ],
    Object.entries(sources).map(([source, scores]) => [
      source,
      ...metrics.map((name) =>
        formatWithInterval(scores[name], sourceIntervals?.[source]?.[name], evaluation.intervals?.[name]),
      ),
      source === served ? 'served' : againstSources && formatDifference(againstSources[source]?.[metrics[0]]),
    ]),
  );
  const differs = Object.entries(sources.popularity ?? {}).some(
    ([name, score]) => name in baseline && formatNumber(score) !== formatNumber(baseline[name]),
  );
  const note = differs
    ? '\nThe popularity source differs from the "most popular" baseline, as it obeys items.where and proposes no item that nobody took.'
    : '';
  const recall = formatWithInterval(evaluation.candidateRecall ?? 0, evaluation.candidateRecallInterval);
  return `${table}\nCandidate recall ${recall}${note}`;
}

/** Says which of a run's fits its scores are about. */
export function describeScoredFit({ evaluatedFit, split, stages }: RunRecord): string | undefined {
  if (evaluatedFit !== 'training' || !split)
    return evaluatedFit && 'Scores of the final fit, tested on evaluate.test:';
  const fit = split.folds
    ? `Mean held-out scores of the ${split.folds} fits on the folds, whose rows and users are summed below`
    : `Held-out scores of the model that was fitted to the ${counted(split.trainRows, 'training row')}`;
  const isRefitted = stages.some(({ stage }) => stage === 'refit');
  return `${fit}${isRefitted ? '. The final fit has the same settings, and all the rows' : ''}:`;
}

export function describeArrivals({
  id,
  rows,
  since,
  evaluation,
}: NonNullable<RunRecord['liveVersion']>): string {
  const arrived = since
    ? `${counted(rows, 'row')} after ${since}`
    : `${counted(rows, 'pair')} that it was not trained on`;
  if (rows === 0) return `No rows have arrived since the earlier version ${id} was made.`;
  if (!evaluation)
    return `The earlier version ${id} could not be scored on the ${arrived}: it knows too few of their users and items.`;
  return [
    `Scores of the earlier version ${id} on the ${arrived}:`,
    drawScores(evaluation),
    `${counted(evaluation.testUsers, 'user')}; ${counted(evaluation.coldUsers, 'cold user')}, ${counted(evaluation.coldItems, 'cold item')}`,
  ].join('\n');
}

/** `names` are those of the first and the second. */
export function describeComparison(
  { first, second, differences }: Comparison,
  names: readonly string[],
): string {
  const rows = Object.keys(first.metrics).map((name) => {
    const difference = differences[name];
    return [
      name,
      first.intervals?.[name]?.users,
      ...[first, second].map(({ metrics, intervals }) =>
        formatWithInterval(metrics[name], intervals?.[name], first.intervals?.[name]),
      ),
      formatWithInterval(first.metrics[name] - second.metrics[name], difference),
      difference && difference.verdict !== 'unclear'
        ? `${names[0]} is ${difference.verdict}`
        : 'no clear difference',
    ];
  });
  return `${drawTable(['metric', 'users', ...names, 'difference', ''], rows)}\nIn brackets are 95% intervals.`;
}
