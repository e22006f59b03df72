import {
  formatCount,
  formatDifference,
  formatNumber,
  formatScore,
  formatWithInterval,
} from '@halfstep/errors';

import type { RunRecord } from '@halfstep/pipeline';
import { drawTable, paragraphs } from './table.ts';

const FEATURES_SHOWN = 8;

export function describeRanker(ranker: NonNullable<RunRecord['ranker']>): string {
  const { served, validation, labels, users, rows, positives, featureCount, features, newItems } = ranker;
  const { metric, scores, intervals, differences } = validation;
  const verdict =
    served === 'ranker'
      ? 'The ranker has the highest validation score, so it is served.'
      : `The ranker does not beat ${served} on validation, so ${served} is served alone.`;
  const fit = ranker.validatedFit === 'training' ? 'the scored fit' : 'the final fit';
  const ruledOut = Object.entries(ranker.profiles).flatMap(([side, counts]) =>
    counts.ruledOut > 0 ? [`${side}.where rules out ${formatCount(counts.ruledOut)} ${side}`] : [],
  );
  return paragraphs(
    [
      `Ranker: ${formatCount(featureCount)} features, fitted to ${formatCount(rows)} candidates of ${formatCount(users)} users, who took ${formatCount(positives)}; AUC ${formatNumber(ranker.areaUnderROC)}`,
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
      `Validation of ${fit}, on labels that were set aside from its training rows:`,
      drawTable(
        [
          `on ${formatCount(validation.users)} validation users`,
          metric,
          ...(differences ? [`${served} against it`] : []),
        ],
        Object.entries(scores).map(([name, score]) => [
          name,
          formatWithInterval(score, intervals?.[name], intervals?.[served]),
          name === served ? 'served' : formatDifference(differences?.[name]),
        ]),
      ),
      `Candidate recall ${formatScore(validation.candidateRecall, intervals?.[served])}. ${verdict}`,
    ].join('\n'),
  );
}
