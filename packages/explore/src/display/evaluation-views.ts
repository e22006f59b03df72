import { counted, formatDifference, formatWithInterval } from '@halfstep/errors';
import type { Evaluation, Scorecard } from '@halfstep/evaluation';
import type { View } from './view.ts';

type Row = View['rows'][number];

const SCORE_COLUMNS = ['users', 'model', 'baseline', 'model against baseline'];

export function evaluationViews(evaluation: Evaluation): View[] {
  const { metrics, intervals, served, testRows, testUsers, coldUsers, coldItems, seenPairs } = evaluation;
  const seen = seenPairs > 0 ? `; ${counted(seenPairs, 'test pair')} also in training` : '';
  const footer = [
    `${counted(testRows, 'test row')} of ${counted(testUsers, 'user')}; ${counted(coldUsers, 'cold user')}, ${counted(coldItems, 'cold item')}${seen}.`,
    served && `The model's lists are those of ${served === 'ranker' ? 'the ranker' : `${served} alone`}.`,
    'The baseline is the most popular items, or the mean rating.',
    intervals && 'In brackets are 95% intervals.',
  ];
  const overall = {
    columns: ['metric', ...SCORE_COLUMNS],
    rows: Object.keys(metrics).map((name) => [name, ...scoreCells(evaluation, name)]),
    footer: footer.filter(Boolean).join(' '),
  };
  return [overall, segmentView(evaluation), spreadView(evaluation), sourceView(evaluation)].filter(
    ({ rows }) => rows.length > 0,
  );
}

function scoreCells(scores: Scorecard, name: string): Row {
  const { metrics, baseline, intervals, baselineIntervals, againstBaseline } = scores;
  const own = [intervals?.[name]?.users, formatWithInterval(metrics[name], intervals?.[name])];
  if (!(name in baseline)) return [...own, undefined, undefined];
  return [
    ...own,
    formatWithInterval(baseline[name], baselineIntervals?.[name], intervals?.[name]),
    againstBaseline && formatDifference(againstBaseline[name]),
  ];
}

function segmentView({ segments = [], newUsers }: Evaluation): View {
  const parts = [...segments, ...(newUsers ? [{ ...newUsers, name: 'new users, folded in' }] : [])];
  const [metric] = Object.keys(parts.at(0)?.metrics ?? {});
  return {
    title: `${metric} by segment`,
    columns: ['segment', ...SCORE_COLUMNS],
    rows: parts
      .filter(({ metrics }) => metric in metrics)
      .map((part) => [part.name, ...scoreCells(part, metric)]),
  };
}

/** Wider or rarer lists are not better as such, so they get no verdict. */
function spreadView({ lists = { metrics: {}, baseline: {} } }: Evaluation): View {
  return {
    title: "All users' lists",
    columns: ['metric', ...SCORE_COLUMNS.slice(0, -1)],
    rows: Object.keys(lists.metrics).map((name) => [name, ...scoreCells(lists, name).slice(0, -1)]),
  };
}

function sourceView(evaluation: Evaluation): View {
  const {
    sources = {},
    sourceIntervals,
    intervals,
    served,
    againstSources,
    candidateRecall = 0,
  } = evaluation;
  const metrics = Object.keys(sources.ranker ?? {});
  const verdictOf = (source: string): string =>
    source === served ? 'served' : formatDifference(againstSources?.[source]?.[metrics[0]]);
  return {
    title: `Each source alone, on ${counted(evaluation.scoredUsers, 'test user')}`,
    columns: ['source', ...metrics, ...(served ? [`${served} against it, by ${metrics[0]}`] : [])],
    rows: Object.entries(sources).map(([source, scores]) => [
      source,
      ...metrics.map((name) =>
        formatWithInterval(scores[name], sourceIntervals?.[source]?.[name], intervals?.[name]),
      ),
      ...(served ? [verdictOf(source)] : []),
    ]),
    footer: `Candidate recall ${formatWithInterval(candidateRecall, evaluation.candidateRecallInterval)}`,
  };
}
