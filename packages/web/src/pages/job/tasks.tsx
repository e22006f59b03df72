import type { Timeline } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { Legend } from '../../charts/bars.tsx';
import { LaneChart } from '../../charts/lane-chart.tsx';
import { arrangeLanes, endOf, PHASES, type WorkerLanes } from '../../charts/lanes.ts';
import { extent, type Range } from '../../charts/scale.ts';
import { formatBytes, formatClock, formatCount, formatSeconds, plural } from '../../format.ts';
import { Card } from '../../parts/layout.tsx';
import { Empty } from '../../parts/states.tsx';
import { Table, type Column } from '../../parts/table.tsx';
import { describeStep } from '../../steps.ts';

const ZOOM = 4;
const SHORTEST_MS = 20;
const RETRIES_SHOWN = 50;

export function Tasks({
  tasks,
  retries,
  zero,
}: Pick<Timeline, 'tasks' | 'retries'> & { zero: number }): VNode {
  const workers = useMemo(() => arrangeLanes({ tasks, retries }), [tasks, retries]);
  const whole = useMemo(
    () =>
      extent([
        ...tasks.map(({ startedAt }) => startedAt),
        ...tasks.map(endOf),
        ...retries.map(({ at }) => at),
      ]),
    [tasks, retries],
  );
  // In epoch milliseconds, so that a zoomed view stays put while the job goes on.
  const [zoomed, setZoomed] = useState<Range>();
  if (workers.length === 0) {
    return (
      <Card title="Tasks">
        <Empty title="No task has finished" />
      </Card>
    );
  }
  const [from, to] = zoomed ?? whole;
  const length = to - from;

  function zoom(next: number): void {
    const start = Math.min(Math.max(from + (length - next) / 2, whole[0]), whole[1] - next);
    setZoomed(next < whole[1] - whole[0] - 1 ? [start, start + next] : undefined);
  }

  const aside = (
    <>
      <Legend
        entries={{ fetch: 'fetch', solve: 'solve', store: 'store', retry: retries.length > 0 && 'retry' }}
      />
      <button aria-label="Zoom out" aria-disabled={!zoomed} onClick={() => zoom(length * ZOOM)}>
        −
      </button>
      <button
        aria-label="Zoom in"
        aria-disabled={length <= SHORTEST_MS}
        onClick={() => zoom(Math.max(length / ZOOM, SHORTEST_MS))}
      >
        +
      </button>
    </>
  );
  return (
    <Card title="Tasks" aside={aside}>
      <LaneChart workers={workers} shown={[from, to]} zero={zero} />
      {zoomed && (
        <input
          type="range"
          aria-label="Start of the time shown"
          max={whole[1] - whole[0] - length}
          step="any"
          value={from - whole[0]}
          onInput={({ currentTarget }) => {
            const start = whole[0] + currentTarget.valueAsNumber;
            setZoomed([start, start + length]);
          }}
        />
      )}
      <details class="more" open={retries.length > 0}>
        <summary>
          {plural(tasks.length, 'task')} by worker, {formatCount(retries.length)} retried
        </summary>
        <Totals workers={workers} />
        {retries.length > 0 && <Retries retries={retries} />}
      </details>
    </Card>
  );
}

function Totals({ workers }: { workers: readonly WorkerLanes[] }): VNode {
  const phases = PHASES.map((phase): Column<WorkerLanes> => ({
    name: phase,
    kind: 'number',
    cell: ({ seconds }) => formatSeconds(seconds[phase]),
  }));
  return (
    <Table
      name="Tasks by worker"
      rows={workers}
      columns={[
        { name: 'Worker', cell: ({ worker }) => worker },
        { name: 'Tasks', kind: 'number', cell: ({ tasks }) => formatCount(tasks) },
        ...phases,
        { name: 'Moved', kind: 'number', cell: ({ bytes }) => formatBytes(bytes) },
        { name: 'Retries', kind: 'number', cell: ({ retries }) => formatCount(retries.length) },
      ]}
    />
  );
}

function Retries({ retries }: Pick<Timeline, 'retries'>): VNode {
  return (
    <Table
      name="Retries"
      rows={retries.slice(-RETRIES_SHOWN)}
      columns={[
        {
          name: retries.length > RETRIES_SHOWN ? `Last ${RETRIES_SHOWN} retries` : 'Retried',
          cell: ({ at }) => formatClock(at),
        },
        { name: 'Task', cell: ({ stage, block }) => `${describeStep(stage)}, block ${block}` },
        { name: 'Worker', cell: ({ worker }) => worker },
        { name: 'Reason', kind: 'wide', cell: ({ reason }) => reason },
      ]}
    />
  );
}
