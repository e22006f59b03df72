import { dirname, join } from 'node:path';
import type { ClusterStatus, WorkerOptions } from '@halfstep/cluster';
import { InputError, quoteValue, redactValue } from '@halfstep/errors';
import type { Executor } from '@halfstep/executor';
import { packageRoot } from '@halfstep/kernel';
import { scratchRoot } from '@halfstep/resources';
import { activeKernel, version } from './version.ts';

const MAX_LOCAL_WORKERS = 64;

/** The cluster is loaded on demand, as BullMQ, ioredis, pino and Arrow would slow the start of every local run. */
function loadCluster(): Promise<typeof import('@halfstep/cluster')> {
  return import('@halfstep/cluster');
}

export function isRedisMaster(master: string): boolean {
  return /^rediss?:\/\//i.test(master);
}

/** Undefined when `master` names no cluster. */
export function clusterOpener(master: string, threadEntry: URL): (() => Promise<Executor>) | undefined {
  if (isRedisMaster(master))
    return async () => new (await loadCluster()).ClusterExecutor({ master, version, threadEntry });
  // Spark's form has a third number, the megabytes of each worker.
  const match = /^local-cluster\[ *(\d+) *, *(\d+) *(?:, *(\d+) *)?\]$/.exec(master);
  if (!match) return undefined;
  const [workers, cores] = [Number(match[1]), Number(match[2])];
  if (workers < 1 || workers > MAX_LOCAL_WORKERS || cores < 1) {
    throw new InputError(
      'BAD_MASTER',
      `The master ${quoteValue(master)} needs 1 to ${MAX_LOCAL_WORKERS} workers, each with at least 1 core.`,
    );
  }
  const memory = match[3] && `${match[3]}m`;
  return async () => {
    // The workers keep their scratch files beside those of this process.
    const home = dirname(scratchRoot());
    const workerProgram = [join(packageRoot(), 'bin', 'halfstep.js'), 'worker', '--quiet', '--home', home];
    return (await loadCluster()).LocalCluster.start({
      workers,
      cores,
      memory,
      version,
      threadEntry,
      workerProgram,
    });
  };
}

export async function serveAsWorker(
  options: Omit<WorkerOptions, 'kernel' | 'version'>,
  drain: AbortSignal,
): Promise<void> {
  checkRedisMaster(options.master);
  await (await loadCluster()).serveAsWorker({ ...options, kernel: activeKernel(), version }, drain);
}

export async function readClusterStatus(master: string): Promise<ClusterStatus> {
  checkRedisMaster(master);
  return (await loadCluster()).readClusterStatus(master);
}

export function checkRedisMaster(master: string): void {
  if (isRedisMaster(master)) return;
  throw new InputError(
    'BAD_MASTER',
    `This needs a cluster's Redis, and the master is ${quoteValue(redactValue(master))}. Give --master redis://host:6379, or set HALFSTEP_MASTER.`,
  );
}
