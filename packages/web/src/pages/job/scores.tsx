import type { RunRecord } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { Legend, Meter } from '../../charts/bars.tsx';
import { LineChart, type Point } from '../../charts/line-chart.tsx';
import { formatCount, formatScore, formatSetting, formatShare, NONE, plural } from '../../format.ts';
import { baselineName, isError } from '../../metrics.ts';
import { Card } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';
import { Table, type Column } from '../../parts/table.tsx';

type Tuning = NonNullable<RunRecord['tuning']>;
type Trial = Tuning['trials'][number];

export function Metrics(evaluation: NonNullable<RunRecord['evaluation']>): VNode {
  const { metrics, baseline, testRows, testUsers, coldUsers, coldItems } = evaluation;
  const names = Object.keys(metrics);
  const baselines = [...new Set(names.map(baselineName))].join(', ');
  const bars = (name: string): VNode => {
    const most = Math.max(metrics[name], baseline[name] ?? 0);
    return (
      <span class="stack">
        <Meter share={metrics[name] / most} />
        <Meter share={baseline[name] / most} isFaint />
      </span>
    );
  };
  return (
    <Card title="Metrics" aside={<Legend entries={{ fill: 'model', faint: baselines }} />}>
      <Table
        name="Metrics"
        rows={names}
        columns={[
          { name: 'Metric', cell: (name) => name },
          { name: 'Model', kind: 'number', cell: (name) => <strong>{formatScore(metrics[name])}</strong> },
          { name: 'Baseline', kind: 'number', cell: (name) => formatScore(baseline[name]) },
          { name: 'Change', kind: 'number', cell: (name) => change(name, metrics[name], baseline[name]) },
          { name: 'Side by side', kind: 'wide extra', cell: bars },
        ]}
      />
      <footer>
        {plural(testRows, 'test row')} of {plural(testUsers, 'user')} · {plural(coldUsers, 'cold user')} ·{' '}
        {plural(coldItems, 'cold item')}
      </footer>
    </Card>
  );
}

function change(metric: string, value: number, baseline: number): VNode | string {
  if (!(baseline > 0) || !Number.isFinite(value)) return NONE;
  const ratio = value / baseline;
  const text =
    ratio >= 2 ? `${ratio.toFixed(1)}×` : `${ratio < 1 ? '−' : '+'}${formatShare(Math.abs(ratio - 1))}`;
  return <span class={ratio < 1 === isError(metric) ? 'better' : 'worse'}>{text}</span>;
}

export function Trials({ metric, trials, plannedTrials, resumedTrials }: Tuning): VNode {
  const [best] = trials;
  const keys = Object.keys(best?.params ?? {});
  const points = trials
    .filter(({ score }) => Number.isFinite(score))
    .map((trial): Point => {
      const settings = keys.map((key) => `${key} ${formatSetting(trial.params[key])}`).join(', ');
      const text = `Trial ${trial.number} · ${formatScore(trial.score)} · ${settings}`;
      return { x: trial.number, y: trial.score, text, mark: trial === best ? 'chosen' : undefined };
    })
    .sort((left, right) => left.x - right.x);
  const settings = keys.map((key): Column<Trial> => ({
    name: key,
    kind: 'number',
    cell: ({ params }) => formatSetting(params[key]),
  }));
  const resumed = resumedTrials > 0 ? `, ${formatCount(resumedTrials)} resumed` : '';
  return (
    <Card
      title="Tuning"
      aside={`${formatCount(trials.length)} of ${plural(plannedTrials, 'trial')}${resumed}`}
    >
      {points.length > 0 && (
        <LineChart name={`${metric} by trial`} points={points} lastX={plannedTrials} isScatter />
      )}
      {trials.length === 0 ? (
        <Empty title="No trial has finished" />
      ) : (
        <div class="short">
          <Table
            name="Trials, best first"
            rows={trials}
            isMarked={(trial) => trial === best}
            columns={[
              { name: 'Trial', cell: ({ number }) => number },
              { name: metric, kind: 'number', cell: ({ score }) => formatScore(score) },
              ...settings,
            ]}
          />
        </div>
      )}
    </Card>
  );
}
