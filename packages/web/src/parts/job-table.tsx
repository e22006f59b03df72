import type { JobSummary } from '@halfstep/service/api';
import type { ComponentChildren, VNode } from 'preact';
import { Meter } from '../charts/bars.tsx';
import { formatScore, formatSeconds } from '../format.ts';
import { linkTo } from '../place.ts';
import { describeShare, whyWaiting } from '../steps.ts';
import { Badge } from './states.tsx';
import { Table } from './table.tsx';
import { Elapsed, When } from './time.tsx';

export function JobTable(props: {
  name: string;
  jobs: readonly JobSummary[];
  /** Those that the page has told already. */
  problems?: readonly string[];
}): VNode {
  const { name, jobs, problems = [] } = props;
  const reasonOf = ({ waiting, error }: JobSummary): string | undefined =>
    whyWaiting(waiting, problems) ?? error?.message;
  return (
    <Table
      name={name}
      rows={jobs}
      keyOf={({ id }) => id}
      noteOf={reasonOf}
      columns={[
        { name: 'Job', cell: (job) => <a href={linkTo('jobs', job.id)}>{job.name}</a> },
        { name: 'Id', kind: 'extra', cell: ({ id }) => <span class="id">{id}</span> },
        { name: 'State', cell: ({ state }) => <Badge state={state} /> },
        { name: 'Progress or result', kind: 'wide extra', cell: (job) => standing(job, reasonOf(job)) },
        { name: 'Submitted', kind: 'number', cell: (job) => <When time={job.submittedAt} /> },
        { name: 'Time', kind: 'number', cell: (job) => <Elapsed from={job.startedAt} to={job.endedAt} /> },
      ]}
    />
  );
}

function standing(
  { state, stage, progress, step, metrics = {}, intervals }: JobSummary,
  reason?: string,
): ComponentChildren {
  if (reason) {
    return (
      <span class="clamp muted" title={reason}>
        {reason}
      </span>
    );
  }
  if (state !== 'running') {
    return Object.entries(metrics)
      .slice(0, 3)
      .map(([metric, value]) => (
        <span key={metric} class="pair">
          <span class="muted">{metric}</span> {formatScore(value, intervals?.[metric])}
        </span>
      ));
  }
  // Until an iteration or a trial has been timed, only the step can say how long is left.
  if (step && progress?.secondsLeft === undefined) {
    return (
      <span class="inline">
        {step.share !== undefined && <Meter share={step.share} />}
        {stage}: {describeShare(step)}
        {step.secondsLeft !== undefined && (
          <span class="muted">{formatSeconds(step.secondsLeft)} left in this step</span>
        )}
      </span>
    );
  }
  if (!progress) return stage;
  const { done, total, secondsLeft } = progress;
  return (
    <span class="inline">
      <Meter share={done / total} />
      {stage} {done} of {total}
      {secondsLeft !== undefined && <span class="muted">{formatSeconds(secondsLeft)} left</span>}
      {step && <span class="muted">{describeShare(step)}</span>}
    </span>
  );
}
