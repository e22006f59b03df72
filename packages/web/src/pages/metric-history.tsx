import type { ModelVersion } from '@halfstep/service/api';
import { baselineLabel } from '@halfstep/errors/score-text';
import type { VNode } from 'preact';
import { Legend } from '../charts/bars.tsx';
import { LineChart, type Point } from '../charts/line-chart.tsx';
import { formatClock, formatDay, formatEstimate, formatMoment, formatScore, plural } from '../format.ts';
import { Empty } from '../parts/states.tsx';

const MARKS: Partial<Record<ModelVersion['state'], Point['mark']>> = { live: 'chosen', rejected: 'rejected' };

/** Those of the live version first, and then those of the newest. */
export function metricsOf(versions: readonly ModelVersion[]): string[] {
  const live = versions.filter(({ state }) => state === 'live');
  return [...new Set([...live, ...versions].flatMap(({ metrics }) => Object.keys(metrics)))];
}

export function HistoryLegend({ metric }: { metric: string }): VNode {
  return (
    <Legend
      entries={{
        chosen: 'live',
        rejected: 'rejected',
        whisker: '95% interval',
        baseline: baselineLabel(metric),
      }}
    />
  );
}

export function MetricHistory({
  versions,
  metric = '',
}: {
  versions: readonly ModelVersion[];
  metric?: string;
}): VNode {
  const scored = versions.filter(({ metrics }) => Number.isFinite(metrics[metric])).reverse();
  if (scored.length === 0)
    return (
      <Empty title="No scores">Add a split to the job, and each version is scored on held-out rows.</Empty>
    );
  const points = scored.map(({ createdAt, state, metrics, intervals, baseline: baselines }, x): Point => {
    const baseline = baselines[metric] ?? undefined;
    const interval = intervals?.[metric];
    const users = interval ? ` on ${plural(interval.users, 'user')}` : '';
    const beside =
      baseline === undefined ? '' : ` · ${baselineLabel(metric)} ${formatScore(baseline, interval)}`;
    const text = `${formatMoment(createdAt)}, ${state} · ${metric} ${formatEstimate(metrics[metric], interval)}${users}${beside}`;
    return { x, y: metrics[metric], baseline, interval, mark: MARKS[state], text };
  });
  const isOneDay = new Set(scored.map(({ createdAt }) => formatDay(createdAt))).size === 1;
  const xText = (x: number): string => (isOneDay ? formatClock : formatDay)(scored[x].createdAt);
  return <LineChart name={`${metric} by version`} points={points} xText={xText} />;
}
