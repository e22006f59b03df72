import type { RunRecord } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { Legend } from '../../charts/bars.tsx';
import { LineChart, type Point } from '../../charts/line-chart.tsx';
import { formatScore, formatSeconds } from '../../format.ts';
import { Card } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';

export function Loss({ record }: { record: RunRecord }): VNode {
  const { iterations, checkpoints, resumedFrom, params, state } = record;
  const kept = new Set(checkpoints);
  const points = iterations
    .map(({ loss, seconds }, index): Point => {
      const x = index + 1;
      const text = `Iteration ${x} · loss ${formatScore(loss)} · ${formatSeconds(seconds)}${kept.has(x) ? ' · checkpoint' : ''}`;
      return { x, y: loss, text, mark: kept.has(x) ? 'checkpoint' : undefined };
    })
    .filter(({ y }) => Number.isFinite(y));
  const aside = (
    <>
      {resumedFrom !== undefined && <span>Resumed from iteration {resumedFrom}</span>}
      <Legend entries={{ checkpoint: kept.size > 0 && `checkpoint, latest at ${checkpoints.at(-1)}` }} />
    </>
  );
  return (
    <Card title="Loss" aside={aside}>
      {points.length > 0 ? (
        <LineChart name="Loss by iteration" points={points} lastX={params?.maxIter} />
      ) : (
        <Empty title={state === 'running' ? 'Waiting for the first iteration' : 'No iteration finished'} />
      )}
    </Card>
  );
}
