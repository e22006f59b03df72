import type { Redis } from 'ioredis';

/** The name of every key of one cluster. */
export class ClusterKeys {
  /** `workers` and `jobs` are Redis sets of ids. */
  readonly workers: string;
  readonly jobs: string;
  /** BullMQ's prefix; each queue is named by its worker's id. */
  readonly queues: string;
  readonly #prefix: string;

  constructor(prefix: string) {
    this.#prefix = prefix;
    this.workers = `${prefix}:workers`;
    this.jobs = `${prefix}:jobs`;
    this.queues = `${prefix}:queue`;
  }

  worker(id: string): string {
    return `${this.#prefix}:worker:${id}`;
  }

  /** The key of the job's record. Every other key of the job starts with this and a colon. */
  job(id: string): string {
    return `${this.#prefix}:job:${id}`;
  }

  replies(job: string): string {
    return `${this.job(job)}:replies`;
  }
}

const KEYS_PER_COMMAND = 1000;

export async function unlinkAll(redis: Redis, keys: readonly string[]): Promise<void> {
  for (let at = 0; at < keys.length; at += KEYS_PER_COMMAND)
    await redis.unlink(keys.slice(at, at + KEYS_PER_COMMAND));
}

export async function unlinkStartingWith(redis: Redis, start: string): Promise<void> {
  const batches: AsyncIterable<string[]> = redis.scanStream({ match: `${start}*`, count: KEYS_PER_COMMAND });
  for await (const keys of batches) await unlinkAll(redis, keys);
}

export async function prolongAll(redis: Redis, keys: readonly string[], ttlMs: number): Promise<void> {
  for (let at = 0; at < keys.length; at += KEYS_PER_COMMAND)
    await Promise.all(keys.slice(at, at + KEYS_PER_COMMAND).map((key) => redis.pexpire(key, ttlMs)));
}
