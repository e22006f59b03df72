import type { RunRecord } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { LineChart, type Point } from '../../charts/line-chart.tsx';
import { formatCount, formatEstimate, formatScore, formatSetting, plural } from '../../format.ts';
import { Card } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';
import { Table, type Column } from '../../parts/table.tsx';

type Tuning = NonNullable<RunRecord['tuning']>;
type Trial = Tuning['trials'][number];

export function Trials({ metric, trials, plannedTrials, resumedTrials, interval }: Tuning): VNode {
  const [best] = trials;
  const keys = Object.keys(best?.params ?? {});
  const points = trials
    .filter(({ score }) => Number.isFinite(score))
    .map((trial): Point => {
      const settings = keys.map((key) => `${key} ${formatSetting(trial.params[key])}`).join(', ');
      const text = `Trial ${trial.number} · ${formatScore(trial.score, interval)} · ${settings}`;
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
              { name: metric, kind: 'number', cell: ({ score }) => formatScore(score, interval) },
              ...settings,
            ]}
          />
        </div>
      )}
      {interval && (
        <footer>
          The best trial scored {formatEstimate(best.score, interval)} on{' '}
          {plural(interval.users, 'validation user')}.
        </footer>
      )}
    </Card>
  );
}
