import { type Cell, type ClusterStatus, formatBytes, formatCount } from '@halfstep/sdk/internal';
import { drawTable, formatSeconds, paragraphs, printable } from './table.ts';

type Row = Record<string, Cell | undefined>;

export const CLUSTER_COLUMNS = [
  ...['kind', 'name', 'state', 'activeTasks', 'finishedTasks'],
  ...['cores', 'memoryBytes', 'kernel', 'version', 'stage', 'pendingTasks', 'waiting'],
];

/** Workers and jobs in one table, for CSV. */
export function clusterRows({ workers, jobs }: ClusterStatus): Row[] {
  return [
    ...workers.map((worker) => ({ ...worker, draining: undefined, kind: 'worker', state: stateOf(worker) })),
    ...jobs.map((job) => ({ ...job, kind: 'job', state: job.waiting ? 'waiting' : 'running' })),
  ];
}

export function describeCluster({ master, redis, workers, jobs, queueDepth }: ClusterStatus): string {
  const limit = redis.maxBytes > 0 ? ` of ${formatBytes(redis.maxBytes)}` : '';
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
    `${master}: Redis ${printable(redis.version)}, using ${formatBytes(redis.usedBytes)}${limit}; ${formatCount(queueDepth)} tasks queued`,
    workers.length > 0
      ? drawTable(
          ['worker', 'state', 'cores', 'memory', 'cached', 'finished', 'kernel', 'version'],
          workerRows,
        )
      : 'No workers',
    jobs.length > 0
      ? drawTable(['job', 'driver', 'age', 'stage', 'pending', 'sent', 'finished'], jobRows)
      : 'No jobs',
    printable(jobs.flatMap(({ name, waiting }) => (waiting ? [`${name} waits: ${waiting}`] : [])).join('\n')),
  );
}

function stateOf({ draining, activeTasks }: { draining: boolean; activeTasks: number }): string {
  return draining ? 'draining' : activeTasks > 0 ? 'busy' : 'idle';
}
