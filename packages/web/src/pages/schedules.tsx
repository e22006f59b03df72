import type { ScheduleView, ServiceInfo } from '@halfstep/service/api';
import type { ComponentChildren, VNode } from 'preact';
import { call } from '../api/client.ts';
import { OFTEN, useQuery } from '../api/use-query.ts';
import { formatMoment, NONE } from '../format.ts';
import { Action } from '../parts/action.tsx';
import { Heading } from '../parts/layout.tsx';
import { Badge, Empty, Loaded, Notice } from '../parts/states.tsx';
import { Table } from '../parts/table.tsx';
import { When } from '../parts/time.tsx';
import { linkTo } from '../place.ts';

const OVERDUE_MS = 60_000;

export function SchedulesPage({ info }: { info?: ServiceInfo }): VNode {
  const answer = useQuery('listSchedules', {}, OFTEN);
  const hasDriver = info?.mode !== 'ui';
  const actions = ({ name, paused }: ScheduleView): ComponentChildren => (
    <span class="controls">
      <Action
        name="Run now"
        act={() => call('runSchedule', { name }).then(({ id }) => location.assign(linkTo('jobs', id)))}
      />
      <Action
        name={paused ? 'Resume' : 'Pause'}
        act={() => call(paused ? 'resumeSchedule' : 'pauseSchedule', { name }).then(answer.reload)}
      />
    </span>
  );
  return (
    <>
      <Heading
        title="Schedules"
        note={
          hasDriver ? "Next runs are in this browser's time zone" : 'Schedules run only under halfstep driver'
        }
      />
      {answer.data?.unreadable.map(({ name, message }) => (
        <Notice key={name} tone="bad">
          {message}
        </Notice>
      ))}
      <Loaded answer={answer}>
        {({ schedules }) => (
          <div class="card">
            {schedules.length === 0 ? (
              <Empty title="No schedules" command="halfstep schedule add job.yaml">
                Give a job a name and a schedule, and hand it to a running driver.
              </Empty>
            ) : (
              <Table
                name="Schedules"
                rows={schedules}
                keyOf={({ name }) => name}
                noteOf={(schedule) => <>Last run: {lastRun(schedule)}</>}
                columns={[
                  {
                    name: 'Job',
                    cell: ({ name }) => <a href={linkTo('jobs', undefined, { name })}>{name}</a>,
                  },
                  { name: 'State', cell: (schedule) => <Badge state={stateOf(schedule)} /> },
                  { name: 'Cron', kind: 'extra', cell: ({ cron }) => <code>{cron}</code> },
                  { name: 'Zone', kind: 'extra', cell: ({ tz }) => tz },
                  { name: 'Next run', cell: nextRun },
                  { name: 'Last run', kind: 'wide extra', cell: lastRun },
                  ...(hasDriver ? [{ name: 'Actions', kind: 'number', cell: actions } as const] : []),
                ]}
              />
            )}
          </div>
        )}
      </Loaded>
    </>
  );
}

function stateOf({ paused, nextRunAt }: ScheduleView): string {
  if (paused) return 'paused';
  return nextRunAt && Date.now() - Date.parse(nextRunAt) > OVERDUE_MS ? 'overdue' : 'active';
}

function nextRun({ nextRunAt }: ScheduleView): ComponentChildren {
  if (!nextRunAt) return NONE;
  return (
    <span class="inline">
      <When time={nextRunAt} />
      <span class="muted extra">{formatMoment(nextRunAt)}</span>
    </span>
  );
}

function lastRun({ lastRun: job }: ScheduleView): ComponentChildren {
  if (!job) return <span class="muted">None yet</span>;
  return (
    <a class="inline" href={linkTo('jobs', job.id)} title={job.error?.message}>
      <Badge state={job.state} />
      <When time={job.submittedAt} />
    </a>
  );
}
