import type { Comparison, Difference, Evaluation, Interval, Scorecard } from './evaluation.ts';
import type { Estimate, Estimates } from './intervals/estimate.ts';
import { differenceOf, intervalOf } from './intervals/interval.ts';
import type { Contest, Measurement } from './measurement.ts';
import { betterOf } from './metric.ts';

/** The measurement as plain numbers. */
export function summarise(measurement: Measurement): Evaluation {
  const { overall, segments, sources, served, candidateRecall, newUsers, lists, counts } = measurement;

  return {
    ...scorecardOf(overall),
    ...(sources && {
      sources: recordOf(sources, valuesOf),
      sourceIntervals: recordOf(sources, intervalsOf),
      served,
      againstSources: recordOf(sources, (source, name) =>
        name === served ? undefined : differencesOf(overall.model, source),
      ),
    }),
    ...(candidateRecall && {
      candidateRecall: candidateRecall.value,
      candidateRecallInterval: intervalOf(candidateRecall),
    }),
    ...counts,
    ...(segments.size > 0 && {
      segments: [...segments].map(([name, segment]) => ({ of: segment.of, name, ...scorecardOf(segment) })),
    }),
    ...(newUsers && { newUsers: scorecardOf(newUsers) }),
    ...(lists && { lists: scorecardOf(lists) }),
  };
}

export function comparisonOf(first: Estimates, second: Estimates): Comparison {
  const scoresOf = (estimates: Estimates): Comparison['first'] => ({
    metrics: valuesOf(estimates),
    intervals: intervalsOf(estimates),
  });
  return { first: scoresOf(first), second: scoresOf(second), differences: differencesOf(first, second) };
}

function scorecardOf({ model, baseline }: Contest): Scorecard {
  return {
    metrics: valuesOf(model),
    baseline: valuesOf(baseline),
    intervals: intervalsOf(model),
    baselineIntervals: intervalsOf(baseline),
    againstBaseline: differencesOf(model, baseline),
  };
}

function valuesOf(estimates: Estimates): Record<string, number> {
  return recordOf(estimates, ({ value }) => value);
}

function intervalsOf(estimates: Estimates): Record<string, Interval> {
  return recordOf(estimates, intervalOf);
}

function differencesOf(first: Estimates, second: Estimates): Record<string, Difference> {
  return recordOf(first, (estimate: Estimate, name) => {
    const other = second.get(name);
    return other && differenceOf(estimate, other, betterOf(name));
  });
}

function recordOf<From, To>(
  map: ReadonlyMap<string, From>,
  change: (from: From, name: string) => To | undefined,
): Record<string, To> {
  const entries = [...map].map(([name, from]) => [name, change(from, name)]);
  return Object.fromEntries(entries.filter(([, to]) => to !== undefined));
}
