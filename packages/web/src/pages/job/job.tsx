import type { Evaluation, JobDetail, RunRecord } from '@halfstep/service/api';
import { baselineLabel } from '@halfstep/errors/score-text';
import type { VNode } from 'preact';
import { call } from '../../api/client.ts';
import { isActive, useLiveJob, type LiveJob } from '../../api/use-live-job.ts';
import { formatCount, formatMoment, formatScore, formatSeconds, NONE, plural } from '../../format.ts';
import { Action } from '../../parts/action.tsx';
import { Heading, Stat, Stats } from '../../parts/layout.tsx';
import { Badge, Empty, Loaded, Notice } from '../../parts/states.tsx';
import { Elapsed } from '../../parts/time.tsx';
import { linkTo } from '../../place.ts';
import { describeShare } from '../../steps.ts';
import { DataFacts, Settings } from './facts.tsx';
import { Gates } from './gates.tsx';
import { Logs } from './logs.tsx';
import { Loss } from './loss.tsx';
import { Features, Ranker, Sources } from './ranker.tsx';
import { Arrivals, Metrics, Segments, Spread } from './scores.tsx';
import { Stages } from './stages.tsx';
import { Tasks } from './tasks.tsx';
import { Trials } from './trials.tsx';

export function JobPage({ id }: { id: string }): VNode {
  return <Loaded answer={useLiveJob(id)}>{(live) => <Job {...live} />}</Loaded>;
}

function Job({ job, tasks, retries, lines }: LiveJob): VNode {
  const { id, name, state, record, waiting, error } = job;
  const evaluation = record?.evaluation;
  const isRejected = record?.gates?.some(({ passed }) => !passed);
  const note = (
    <>
      <span class="id">{id}</span> · submitted {formatMoment(job.submittedAt)} ·{' '}
      <a href={linkTo('jobs', undefined, { name })}>Other runs</a>
      {record?.version && (
        <>
          {' · '}
          <a href={linkTo('models', name, { version: record.version.id })}>Its version</a>
        </>
      )}
    </>
  );
  return (
    <>
      <Heading title={name} badge={<Badge state={state} />} note={note}>
        {isActive(job) && (
          <Action
            name="Kill"
            isDangerous
            confirm={{
              question: `Kill ${name}?`,
              consequence: 'The job stops where it is.',
            }}
            act={() => call('killJob', { id })}
          />
        )}
      </Heading>
      {waiting && <Notice tone="warn">{waiting}</Notice>}
      {error && <Notice tone={state === 'killed' ? 'plain' : 'bad'}>{error.message}</Notice>}
      {record ? (
        <>
          <Figures job={job} record={record} />
          {isRejected && <Gates record={record} />}
          <Warnings warnings={record.warnings} />
          <div class="columns">
            <Stages record={record} />
            <Loss record={record} />
          </div>
          <Tasks tasks={tasks} retries={retries} zero={Date.parse(record.startedAt)} />
          <div class="columns">
            {evaluation && <Metrics record={record} evaluation={evaluation} />}
            {evaluation && <Segments {...evaluation} />}
            {evaluation && <Spread {...evaluation} />}
            <Arrivals {...record} />
            <DataFacts record={record} />
            {record.ranker && <Ranker {...record.ranker} />}
            {record.ranker && <Features {...record.ranker} />}
            {evaluation?.sources && <Sources record={record} evaluation={evaluation} />}
            {record.tuning && <Trials {...record.tuning} />}
          </div>
          {!isRejected && <Gates record={record} />}
          <Logs lines={lines} />
          <Settings record={record} />
        </>
      ) : (
        <div class="card">
          <Empty title={isActive(job) ? 'This job has not started yet' : 'This job never started'} />
        </div>
      )}
    </>
  );
}

function Figures({ job, record }: { job: JobDetail; record: RunRecord }): VNode {
  const { counts, params, evaluation, iterations } = record;
  const [metric] = Object.keys(evaluation?.metrics ?? {});
  return (
    <Stats>
      <Stat
        name="Time"
        value={<Elapsed from={record.startedAt} to={job.endedAt} />}
        note={`${record.kernel} kernel`}
      />
      {job.state === 'running' ? (
        <TimeLeft {...job} />
      ) : (
        <Stat
          name="Fit"
          value={record.fitSeconds > 0 ? formatSeconds(record.fitSeconds) : NONE}
          note={plural(iterations.length, 'iteration')}
        />
      )}
      <Stat
        name="Interactions"
        value={formatCount(counts?.interactions)}
        note={counts && `${plural(counts.users, 'user')} · ${plural(counts.items, 'item')}`}
      />
      <Stat
        name="Model"
        value={params ? `rank ${params.rank}` : NONE}
        note={params && `${params.implicitPrefs ? 'implicit' : 'explicit'} · regParam ${params.regParam}`}
      />
      {evaluation && metric && <Headline evaluation={evaluation} metric={metric} />}
    </Stats>
  );
}

function Headline({ evaluation, metric }: { evaluation: Evaluation; metric: string }): VNode {
  const { metrics, baseline, intervals, againstBaseline } = evaluation;
  const interval = intervals?.[metric];
  const [range, other] = [
    interval &&
      `${formatScore(interval.low, interval)} to ${formatScore(interval.high, interval)} on ${plural(interval.users, 'user')}`,
    metric in baseline && `${baselineLabel(metric)} ${formatScore(baseline[metric], interval)}`,
  ];
  const isUnclear = other && againstBaseline && (againstBaseline[metric]?.verdict ?? 'unclear') === 'unclear';
  const beside = isUnclear ? `no clear difference from ${other}` : other;
  return (
    <Stat
      name={metric}
      value={formatScore(metrics[metric], interval)}
      note={[range, beside].filter(Boolean).map((line, at) => (
        <div key={at}>{line}</div>
      ))}
    />
  );
}

/** Until an iteration or a trial has been timed, only the step can say how long is left. */
function TimeLeft({ stage = 'this stage', progress, step }: JobDetail): VNode {
  const isOfStep = step && progress?.secondsLeft === undefined;
  const counted =
    progress &&
    `${formatCount(progress.done)} of ${plural(progress.total, stage === 'tune' ? 'trial' : 'iteration')}`;
  return (
    <Stat
      name={`Time left in ${isOfStep ? 'this step' : stage}`}
      value={formatSeconds((isOfStep ? step : progress)?.secondsLeft)}
      note={[counted, step && describeShare(step)].filter(Boolean).join(' · ')}
    />
  );
}

function Warnings({ warnings }: Pick<RunRecord, 'warnings'>): VNode | null {
  if (warnings.length === 0) return null;
  return (
    <details class="notice warn" open={warnings.length <= 2}>
      <summary>{plural(warnings.length, 'warning')}</summary>
      <ul>
        {warnings.map((warning) => (
          <li key={warning}>{warning}</li>
        ))}
      </ul>
    </details>
  );
}
