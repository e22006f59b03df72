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
import { connectRedis } from './redis/connect.ts';
import { fullMessage, readHealth, type RedisHealth } from './redis/health.ts';
import { ClusterKeys } from './redis/keys.ts';
import { parseMasterAddress, type MasterAddress } from './redis/master-address.ts';
import { Registry, type Roster } from './registry.ts';

export type WorkerStatus = WorkerRecord;

export interface JobStatus extends Omit<JobRecord, 'ttlMs'> {
  /** The time since the job's driver last reported. A live driver reports several times a second. */
  readonly silentSeconds: number;
}

/** One primary. A single Redis is one shard. Its figures are 0 when it does not answer or the account may not run INFO. */
export interface ShardStatus extends RedisHealth {
  /** Its host and port. */
  readonly address: string;
}

/** Plain JSON. Times are epoch milliseconds. */
export interface ClusterStatus {
  /** The address of Redis, without the password. */
  readonly master: string;
  /** The sums over all shards. `problem` says why no job can run on this Redis just now, with the remedy. */
  readonly redis: Pick<RedisHealth, 'version' | 'usedBytes' | 'maxBytes' | 'problem'>;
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
  const { label } = address;
  const keys = new ClusterKeys(address.prefix);
  const redis = await connectRedis(address);
  // Commands must fail if Redis goes away. By default they would wait for it, and the caller would hang.
  Object.assign(redis.options, { retryStrategy: null, commandTimeout: 5000 });
  try {
    const { problem, ...health } = await readHealth(redis, label);
    const roster =
      problem === undefined ? await new Registry(redis, keys).list() : { workers: [], incompatible: [] };
    const jobs = problem === undefined ? await readJobs(redis, keys) : [];
    const full = health.maxBytes > 0 && health.usedBytes >= NEARLY_FULL * health.maxBytes;
    const unfinished = jobs.reduce((sum, job) => sum + job.pendingTasks + job.activeTasks, 0);
    const started = roster.workers.reduce((sum, worker) => sum + worker.activeTasks, 0);
    return {
      master: label,
      redis: { version: health.version, usedBytes: health.usedBytes, maxBytes: health.maxBytes, problem },
      shards: [{ address: `${address.options.host}:${address.options.port}`, ...health, problem }],
      workers: roster.workers,
      jobs,
      queueDepth: Math.max(unfinished - started, 0),
      problems: problem
        ? [problem]
        : [...(full ? [fullMessage(label, health.maxBytes)] : []), ...rosterProblems(roster, address)],
    };
  } finally {
    redis.disconnect();
  }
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

function rosterProblems({ workers, incompatible }: Roster, address: MasterAddress): string[] {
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
