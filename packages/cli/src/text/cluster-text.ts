import type { ClusterStatus, ShardStatus } from '@halfstep/cluster';
import { formatBytes, formatCount } from '@halfstep/errors';
import type { JobSummary } from '@halfstep/service';
import type { Cell } from '@halfstep/tables';
import { JOB_COLUMNS, jobRow } from './job-text.ts';
import { drawTable, formatSeconds, paragraphs, printable } from './table.ts';

type Row = Record<string, Cell | undefined>;

export const STATUS_COLUMNS = [
  ...new Set(['kind', 'name', 'state', ...JOB_COLUMNS]),
  ...['pendingTasks', 'activeTasks', 'finishedTasks', 'cores', 'memoryBytes', 'kernel', 'version'],
];

/** Workers and runs in one CSV table. A job on the cluster gets its own row only if it matches no run. */
export function statusRows(
  cluster: Pick<ClusterStatus, 'workers' | 'jobs'> | undefined,
  runs: readonly JobSummary[],
): Row[] {
  const rows = runs.map((run): Row => ({ kind: 'run', ...jobRow(run) }));
  const unclaimed = new Set(rows.filter(({ state }) => state === 'running'));
  // Newest first, as the runs are.
  const jobs = cluster?.jobs.toReversed() ?? [];
  for (const { name, stage, startedAt, waiting, pendingTasks, activeTasks, finishedTasks } of jobs) {
    const tasks = { pendingTasks, activeTasks, finishedTasks };
    const run = [...unclaimed].find((row) => row.name === name);
    if (run) unclaimed.delete(Object.assign(run, tasks));
    else
      rows.push({
        kind: 'job',
        name,
        state: 'running',
        stage,
        startedAt: new Date(startedAt).toISOString(),
        waiting,
        ...tasks,
      });
  }
  const workers = (cluster?.workers ?? []).map(({ draining, ...worker }) => ({
    ...worker,
    kind: 'worker',
    state: stateOf({ draining, ...worker }),
    id: undefined,
    startedAt: new Date(worker.startedAt).toISOString(),
  }));
  return [...workers, ...rows];
}

export function describeCluster(status: ClusterStatus): string {
  const { master, redis, shards, workers, jobs, queueDepth, problems } = status;
  const server = redis.version
    ? `Redis ${printable(redis.version)}, using ${memoryOf(redis)}`
    : 'Redis gives no figures';
  const workerRows = workers.map((worker) => [
    ...[worker.name, stateOf(worker), worker.cores],
    ...[worker.memoryBytes, worker.cachedBytes].map(formatBytes),
    ...[worker.finishedTasks, worker.kernel, worker.version],
  ]);
  const jobRows = jobs.map((job) => [
    ...[job.name, job.driver, formatSeconds(Math.max(Date.now() - job.startedAt, 0) / 1000), job.stage],
    ...[job.pendingTasks, job.activeTasks, job.finishedTasks],
  ]);
  return paragraphs(
    `${master}: ${server}; ${formatCount(queueDepth)} tasks queued`,
    describeShards(shards, problems),
    workers.length > 0
      ? drawTable(
          ['worker', 'state', 'cores', 'memory', 'cached', 'finished', 'kernel', 'version'],
          workerRows,
        )
      : redis.problem
        ? 'The workers cannot be listed just now'
        : 'No workers',
    jobs.length > 0 && drawTable(['job', 'driver', 'age', 'stage', 'pending', 'sent', 'finished'], jobRows),
    printable(jobs.flatMap(({ name, waiting }) => (waiting ? [`${name} waits: ${waiting}`] : [])).join('\n')),
  );
}

/** `told` are the problems that the command has printed as warnings. */
function describeShards(shards: readonly ShardStatus[], told: readonly string[]): string {
  const traffic = (bytes: number, perSecond: number): string =>
    `${formatBytes(perSecond)}/s (${formatBytes(bytes)})`;
  const rows = shards.map((shard) => [
    shard.address,
    shard.problem ? 'unusable' : 'up',
    // A shard with no version gave no figures.
    ...(shard.version
      ? [
          memoryOf(shard),
          traffic(shard.receivedBytes, shard.receivedBytesPerSecond),
          traffic(shard.sentBytes, shard.sentBytesPerSecond),
          shard.version,
        ]
      : []),
  ]);
  const untold = shards.flatMap(({ problem }) => (problem && !told.includes(problem) ? [problem] : []));
  return paragraphs(
    drawTable(['shard', 'state', 'memory', 'in (total)', 'out (total)', 'version'], rows),
    printable([...new Set(untold)].join('\n')),
  );
}

function memoryOf({ usedBytes, maxBytes }: Pick<ShardStatus, 'usedBytes' | 'maxBytes'>): string {
  return formatBytes(usedBytes) + (maxBytes > 0 ? ` of ${formatBytes(maxBytes)}` : '');
}

function stateOf({ draining, activeTasks }: { draining: boolean; activeTasks: number }): string {
  return draining ? 'draining' : activeTasks > 0 ? 'busy' : 'idle';
}
