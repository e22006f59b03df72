import type { ClusterStatus, ClusterView, ServiceInfo } from '@halfstep/service/api';
import type { VNode } from 'preact';
import { OFTEN, useQuery } from '../api/use-query.ts';
import { Meter } from '../charts/bars.tsx';
import { formatBytes, formatCount, NONE, plural } from '../format.ts';
import { JobTable } from '../parts/job-table.tsx';
import { Card, Heading, Stat, Stats } from '../parts/layout.tsx';
import { Badge, Loaded, Notice } from '../parts/states.tsx';
import { Table } from '../parts/table.tsx';
import { When } from '../parts/time.tsx';
import { linkTo } from '../place.ts';
import { describeStep, whyWaiting } from '../steps.ts';
import { NoJobs } from './jobs.tsx';
import { Shards } from './shards.tsx';

export function ClusterPage({ info }: { info?: ServiceInfo }): VNode {
  const view = useQuery('cluster', {}, OFTEN);
  const cluster = view.data?.cluster;
  const note = info?.mode === 'ui' ? 'Runs on this machine, with no Redis' : cluster?.master;
  return (
    <>
      <Heading title="Cluster" note={note} />
      <Loaded answer={view}>
        {(data) => (
          <>
            {data.problems.map((problem) => (
              <Notice key={problem} tone="warn">
                {problem}
              </Notice>
            ))}
            <Figures view={data} info={info} />
            {cluster && cluster.workers.length > 0 && <Workers {...cluster} />}
            {cluster && <Shards shards={cluster.shards} />}
            {cluster && cluster.jobs.length > 0 && <Sessions jobs={cluster.jobs} problems={data.problems} />}
            <RecentJobs problems={data.problems} />
          </>
        )}
      </Loaded>
    </>
  );
}

function Figures({
  view: { cluster, runningJobs, queuedJobs },
  info,
}: {
  view: ClusterView;
  info?: ServiceInfo;
}): VNode {
  const jobs = <Stat name="Running jobs" value={runningJobs} note={`${formatCount(queuedJobs)} queued`} />;
  if (info?.mode === 'ui') {
    return (
      <Stats>
        {jobs}
        <Stat name="Cores" value={info.cores} note={info.host} />
        <Stat name="Memory" value={formatBytes(info.memoryBytes)} />
        <Stat name="Kernel" value={info.kernel} />
      </Stats>
    );
  }
  if (!cluster) {
    const unknown = info ? ['Workers', 'Queue depth', 'Worker memory', 'Redis memory'] : [];
    return (
      <Stats>
        {jobs}
        {unknown.map((name) => (
          <Stat key={name} name={name} value={NONE} note="unknown without Redis" />
        ))}
      </Stats>
    );
  }
  const { workers, redis, queueDepth } = cluster;
  const total = (key: 'cores' | 'memoryBytes' | 'activeTasks' | 'cachedBytes'): number =>
    workers.reduce((sum, worker) => sum + worker[key], 0);
  const limit = redis.maxBytes > 0 ? `of ${formatBytes(redis.maxBytes)}` : 'no limit';
  return (
    <Stats>
      {jobs}
      <Stat
        name="Workers"
        value={redis.problem && workers.length === 0 ? 'unknown' : workers.length}
        note={plural(total('cores'), 'core')}
      />
      <Stat
        name="Queue depth"
        value={formatCount(queueDepth)}
        note={`${plural(total('activeTasks'), 'task')} running`}
      />
      <Stat
        name="Worker memory"
        value={formatBytes(total('memoryBytes'))}
        note={`${formatBytes(total('cachedBytes'))} cached`}
      />
      <Stat
        name="Redis memory"
        value={redis.version ? formatBytes(redis.usedBytes) : NONE}
        note={redis.version ? `${limit} · Redis ${redis.version}` : 'Redis gives no figures'}
      />
    </Stats>
  );
}

function Workers({ workers }: ClusterStatus): VNode {
  return (
    <Card title="Workers">
      <Table
        name="Workers"
        rows={workers}
        columns={[
          { name: 'Worker', cell: ({ name }) => name },
          {
            name: 'State',
            cell: ({ draining, activeTasks }) => (
              <Badge state={draining ? 'draining' : activeTasks > 0 ? 'working' : 'idle'} />
            ),
          },
          { name: 'Kernel', kind: 'extra', cell: ({ kernel }) => kernel },
          {
            name: 'Peak memory',
            kind: 'wide extra',
            cell: ({ peakRssBytes, memoryBytes }) => (
              <span class="inline">
                <Meter share={peakRssBytes / memoryBytes} />
                {formatBytes(peakRssBytes)} of {formatBytes(memoryBytes)}
              </span>
            ),
          },
          { name: 'Cached', kind: 'number extra', cell: ({ cachedBytes }) => formatBytes(cachedBytes) },
          { name: 'Cores', kind: 'number', cell: ({ cores }) => cores },
          { name: 'Running', kind: 'number', cell: ({ activeTasks }) => activeTasks },
          {
            name: 'Finished',
            kind: 'number extra',
            cell: ({ finishedTasks }) => formatCount(finishedTasks),
          },
          { name: 'Joined', kind: 'number extra', cell: ({ startedAt }) => <When time={startedAt} /> },
        ]}
      />
    </Card>
  );
}

/** Everything that uses the workers, including jobs that a terminal runs and this driver knows nothing of. */
function Sessions({ jobs, problems }: Pick<ClusterStatus, 'jobs' | 'problems'>): VNode {
  const stepOf = ({ waiting, stage }: ClusterStatus['jobs'][number]): string | undefined =>
    whyWaiting(waiting, problems) ?? (stage && describeStep(stage));
  return (
    <Card title="On the workers now" aside="Tasks of every driver">
      <Table
        name="On the workers now"
        rows={jobs}
        noteOf={stepOf}
        columns={[
          { name: 'Job', cell: ({ name }) => name },
          { name: 'Driver', kind: 'extra', cell: ({ driver }) => driver },
          { name: 'Step', kind: 'wide extra', cell: stepOf },
          { name: 'Waiting', kind: 'number', cell: ({ pendingTasks }) => formatCount(pendingTasks) },
          { name: 'Handed out', kind: 'number', cell: ({ activeTasks }) => formatCount(activeTasks) },
          { name: 'Finished', kind: 'number', cell: ({ finishedTasks }) => formatCount(finishedTasks) },
        ]}
      />
    </Card>
  );
}

function RecentJobs({ problems }: Pick<ClusterView, 'problems'>): VNode {
  const page = useQuery('listJobs', { limit: 10 }, OFTEN);
  return (
    <Card title="Latest jobs" aside={<a href={linkTo('jobs')}>All jobs</a>}>
      <Loaded answer={page}>
        {({ jobs }) =>
          jobs.length > 0 ? <JobTable name="Latest jobs" jobs={jobs} problems={problems} /> : <NoJobs />
        }
      </Loaded>
    </Card>
  );
}
