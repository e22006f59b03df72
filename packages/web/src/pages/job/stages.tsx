import type { RunRecord } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { formatCount, formatSeconds } from '../../format.ts';
import { Card } from '../../parts/layout.tsx';
import { Table } from '../../parts/table.tsx';
import { useNow } from '../../parts/time.tsx';
import { stageNames } from '../../steps.ts';

interface Row {
  readonly stage: string;
  readonly state: 'done' | 'running' | 'stopped' | 'to come' | 'not run';
  readonly rows?: number;
  /** Seconds from the job's start, and in the stage. */
  readonly from?: number;
  readonly seconds?: number;
}

export function Stages({ record }: { record: RunRecord }): VNode {
  const isRunning = record.state === 'running';
  const now = useNow(isRunning ? 1000 : undefined);
  const start = Date.parse(record.startedAt);
  const span = ((record.endedAt ? Date.parse(record.endedAt) : now) - start) / 1000;
  const names = stageNames(record);
  const begun = record.stages.map(({ startedAt, seconds, rows }, index): Row => {
    const from = (Date.parse(startedAt) - start) / 1000;
    const state = seconds !== undefined ? 'done' : isRunning ? 'running' : 'stopped';
    return { stage: names.begun[index], state, rows, from, seconds: seconds ?? span - from };
  });
  const rest = names.rest.map((stage): Row => ({ stage, state: isRunning ? 'to come' : 'not run' }));
  const percent = (seconds: number): string => `${(100 * seconds) / Math.max(span, 0.001)}%`;
  return (
    <Card title="Stages">
      <Table
        name="Stages"
        rows={[...begun, ...rest]}
        columns={[
          {
            name: 'Stage',
            cell: ({ stage, state }) => (
              <span class="stage" data-state={state}>
                {stage}
                {(state === 'running' || state === 'stopped') && <span class="muted"> {state}</span>}
              </span>
            ),
          },
          { name: 'Rows', kind: 'number', cell: ({ rows }) => rows !== undefined && formatCount(rows) },
          {
            name: 'Time',
            kind: 'number',
            cell: ({ seconds }) => seconds !== undefined && formatSeconds(seconds),
          },
          {
            name: 'When',
            kind: 'wide',
            cell: ({ from, seconds = 0, state }) =>
              from === undefined ? (
                <span class="muted">{state}</span>
              ) : (
                <svg class="span" aria-hidden="true">
                  <rect class="band" width="100%" height="100%" rx="2" />
                  <rect
                    class={state === 'stopped' ? 'against' : 'fill'}
                    x={percent(Math.min(from, span * 0.99))}
                    width={percent(Math.max(seconds, span * 0.01))}
                    height="100%"
                    rx="2"
                  />
                </svg>
              ),
          },
        ]}
      />
    </Card>
  );
}
