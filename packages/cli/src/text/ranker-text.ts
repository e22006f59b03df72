import { formatCount, formatNumber } from '@halfstep/errors';
import type { Evaluation } from '@halfstep/evaluation';
import type { RunRecord } from '@halfstep/pipeline';
import { drawTable, paragraphs } from './table.ts';

const FEATURES_SHOWN = 8;

export function describeRanker(ranker: NonNullable<RunRecord['ranker']>): string {
  const { served, validation, labels, users, rows, positives, featureCount, features, newItems } = ranker;
  const verdict =
    served === 'ranker'
      ? 'The ranker beats every source, and is served.'
      : `The ranker does not beat ${served}, so ${served} is served alone.`;
  const ruledOut = Object.entries(ranker.profiles).flatMap(([side, counts]) =>
    counts.ruledOut > 0 ? [`${side}.where rules out ${formatCount(counts.ruledOut)} ${side}`] : [],
  );
  return paragraphs(
    [
      `Ranker: ${formatCount(featureCount)} features, fitted to ${formatCount(rows)} candidates of ${formatCount(users)} users, who took ${formatCount(positives)}`,
      `Labels: ${formatCount(labels.labelRows)} training rows set aside by ${labels.by}${labels.cutoff ? `, from ${labels.cutoff} on` : ''}`,
      ...ruledOut,
      ...(newItems > 0
        ? [`${formatCount(newItems)} items with no rows can be recommended from their table`]
        : []),
    ].join('\n'),
    drawTable(
      ['weightiest features', 'effect'],
      features.slice(0, FEATURES_SHOWN).map(({ feature, effect }) => [feature, effect]),
    ),
    [
      drawTable(
        [`on ${formatCount(validation.users)} validation users`, validation.metric],
        Object.entries(validation.scores),
      ),
      `Candidate recall ${formatNumber(validation.candidateRecall)}, AUC ${formatNumber(ranker.areaUnderROC)}. ${verdict}`,
    ].join('\n'),
  );
}

/** Compares the ranker with each candidate source alone, on the same test users. */
export function describeSources({
  sources,
  baseline,
  candidateRecall = 0,
  scoredUsers,
}: Evaluation): string | undefined {
  if (!sources) return undefined;
  const table = drawTable(
    [`on ${formatCount(scoredUsers)} test users`, ...Object.keys(sources.ranker)],
    Object.entries(sources).map(([name, scores]) => [name, ...Object.values(scores)]),
  );
  const differs = Object.entries(sources.popularity ?? {}).some(
    ([name, score]) => name in baseline && formatNumber(score) !== formatNumber(baseline[name]),
  );
  const note = differs
    ? '\nThe popularity source differs from the "most popular" baseline, as it obeys items.where and proposes no item that nobody took.'
    : '';
  return `${table}\nCandidate recall ${formatNumber(candidateRecall)}${note}`;
}
