import {
  explainRefusal,
  fullMessage,
  readHealth,
  Topology,
  type RedisAddress,
  type ShardHealth,
} from '@halfstep/redis';
import type { Redis } from 'ioredis';
import { noWorkersMessage } from './driver/shortage.ts';
import {
  describeBuild,
  jobSchema,
  parseMessage,
  PROTOCOL,
  type JobRecord,
  type WorkerRecord,
} from './protocol.ts';

import { ClusterKeys } from './redis/keys.ts';
import { parseMasterAddress } from './redis/master-address.ts';
import { Registry, type Roster } from './registry.ts';

export type WorkerStatus = WorkerRecord;
/** A single Redis is one shard. */
export type ShardStatus = ShardHealth;

export interface JobStatus extends Omit<JobRecord, 'ttlMs'> {
  /** The time since the job's driver last reported. A live driver reports several times a second. */
  readonly silentSeconds: number;
}

/** Plain JSON. Times are epoch milliseconds. */
export interface ClusterStatus {
  /** The address of Redis, without the password. */
  readonly master: string;
  /** The sums over all shards. `problem` says why no job can run on this Redis just now, with the remedy. */
  readonly redis: Pick<ShardHealth, 'version' | 'usedBytes' | 'maxBytes' | 'problem'>;
  readonly shards: readonly ShardStatus[];
  readonly workers: readonly WorkerStatus[];
  readonly jobs: readonly JobStatus[];
  /** Tasks that are ready and that no worker has started. */
  readonly queueDepth: number;
  /** What stands in the way of any job, each with its remedy. */
  readonly problems: readonly string[];
}

const NEARLY_FULL = 0.95;
const SILENCE_WORTH_TELLING = 10;

export async function readClusterStatus(master: string): Promise<ClusterStatus> {
  const address = parseMasterAddress(master);
  const topology = await Topology.open(address);
  const keys = new ClusterKeys(topology);
  const { shards, problem } = await readHealth(topology);
  const read = async (redis: Redis): Promise<[Roster, JobStatus[]]> => [
    await new Registry(redis, keys).list(),
    await readJobs(redis, keys),
  ];
  // A shard in trouble need not be the one with the workers and jobs, but nobody waits for one that is.
  const isReadable = shards.some(
    ({ address: at, problem: own }) => !own && at === topology.map.shardOf(keys.jobs)?.address,
  );
  const [roster, jobs] = isReadable
    ? await topology.visit(read).catch((error: unknown) => Promise.reject(explainRefusal(error, address)))
    : [{ workers: [], incompatible: [] }, []];
  const full = shards.find(({ usedBytes, maxBytes }) => maxBytes > 0 && usedBytes >= NEARLY_FULL * maxBytes);
  const unfinished = jobs.reduce((sum, job) => sum + job.pendingTasks + job.activeTasks, 0);
  const started = roster.workers.reduce((sum, worker) => sum + worker.activeTasks, 0);
  const total = (figure: 'usedBytes' | 'maxBytes'): number =>
    shards.reduce((sum, shard) => sum + shard[figure], 0);
  const version = shards.find((shard) => shard.version)?.version ?? '';
  return {
    master: address.label,
    redis: { version, usedBytes: total('usedBytes'), maxBytes: total('maxBytes'), problem },
    shards,
    workers: roster.workers,
    jobs,
    queueDepth: Math.max(unfinished - started, 0),
    problems: problem
      ? [problem]
      : [
          ...(full ? [fullMessage(topology.isSharded ? full.address : address.label, full.maxBytes)] : []),
          ...rosterProblems(roster, address),
        ],
  };
}

async function readJobs(redis: Redis, keys: ClusterKeys): Promise<JobStatus[]> {
  const read = async (id: string): Promise<JobStatus[]> => {
    const [text, leftMs] = await Promise.all([redis.get(keys.job(id)), redis.pttl(keys.job(id))]);
    if (text === null) await redis.srem(keys.jobs, id);
    const record = text === null ? undefined : parseMessage(jobSchema, text);
    if (!record || leftMs < 0) return [];
    const { ttlMs, ...job } = record;
    const silentSeconds = Math.max(Math.floor((ttlMs - leftMs) / 1000), 0);
    if (silentSeconds < SILENCE_WORTH_TELLING) return [{ ...job, silentSeconds }];
    const waiting = `Its driver has been silent for ${silentSeconds} s. If it is dead, run the job again to resume; these keys expire in ${Math.ceil(leftMs / 1000)} s.`;
    return [{ ...job, silentSeconds, waiting, pendingTasks: 0, activeTasks: 0 }];
  };
  const jobs = await Promise.all((await redis.smembers(keys.jobs)).map(read));
  return jobs.flat().sort((left, right) => left.startedAt - right.startedAt);
}

function rosterProblems({ workers, incompatible }: Roster, address: RedisAddress): string[] {
  const problems = incompatible.map(
    (worker) =>
      `Worker ${worker.name} runs ${describeBuild(worker)}, and this release speaks protocol ${PROTOCOL}. Install the same release everywhere.`,
  );
  if (workers.length === 0) problems.push(noWorkersMessage(address));
  const kernels = [...new Set(workers.map(({ kernel }) => kernel))];
  if (kernels.length > 1)
    problems.push(
      `The workers use different kernels (${kernels.join(', ')}), so a model's last bits can vary between runs. Use one kind of machine.`,
    );
  return problems;
}
