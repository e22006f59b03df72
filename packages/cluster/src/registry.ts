import type { Redis } from 'ioredis';
import { z } from 'zod';
import { buildSchema, parseMessage, PROTOCOL, workerSchema, type WorkerRecord } from './protocol.ts';
import type { ClusterKeys } from './redis/keys.ts';

/** A worker that speaks another protocol. */
const incompatibleSchema = buildSchema.extend({ name: z.string() });
export type IncompatibleWorker = z.output<typeof incompatibleSchema>;

export interface Roster {
  readonly workers: readonly WorkerRecord[];
  readonly incompatible: readonly IncompatibleWorker[];
}

/** Deletes a worker and its queue. BullMQ's `obliterate` takes many calls, and fails after a restart. */
const REMOVE = `
local function remove(id)
  local queue = ARGV[2] .. ':' .. id .. ':'
  redis.call('SREM', KEYS[1], id)
  redis.call('DEL', ARGV[1] .. id)
  for _, list in ipairs({ 'wait', 'active' }) do
    for _, task in ipairs(redis.call('LRANGE', queue .. list, 0, -1)) do
      redis.call('DEL', queue .. task, queue .. task .. ':lock')
    end
  end
  for _, name in ipairs({ 'wait', 'active', 'marker', 'meta', 'id', 'events', 'pc' }) do
    redis.call('DEL', queue .. name)
  end
end`;

const LIST = `${REMOVE}
local records = {}
for _, id in ipairs(redis.call('SMEMBERS', KEYS[1])) do
  local record = redis.call('GET', ARGV[1] .. id)
  if record then records[#records + 1] = record else remove(id) end
end`;

const JOIN = `redis.call('SADD', KEYS[1], ARGV[1]) redis.call('SET', KEYS[2], ARGV[2], 'PX', ARGV[3])`;

/** PEXPIRE comes first: a full Redis lets a script that has written finish, so workers keep leases. */
const RENEW = `
if redis.call('PEXPIRE', KEYS[1], ARGV[2]) == 0 then return 0 end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
return 1`;

/** The list of the cluster's workers. Each worker holds a lease, which its heartbeat renews. */
export class Registry {
  readonly #redis: Redis;
  readonly #keys: ClusterKeys;

  constructor(redis: Redis, keys: ClusterKeys) {
    this.#redis = redis;
    this.#keys = keys;
  }

  async join(worker: WorkerRecord, leaseMs: number): Promise<void> {
    const keys = [this.#keys.workers, this.#keys.worker(worker.id)];
    await this.#redis.eval(JOIN, 2, ...keys, worker.id, JSON.stringify(worker), leaseMs);
  }

  /** Returns false if the lease has already lapsed. */
  async renew(worker: WorkerRecord, leaseMs: number): Promise<boolean> {
    return (
      (await this.#redis.eval(RENEW, 1, this.#keys.worker(worker.id), JSON.stringify(worker), leaseMs)) === 1
    );
  }

  /** Deletes a worker's record and its queue. */
  async remove(id: string): Promise<void> {
    await this.#run(`${REMOVE} remove(ARGV[3])`, id);
  }

  /** Removes the workers whose leases have lapsed. */
  async sweep(): Promise<void> {
    await this.#run(`${LIST} return 0`);
  }

  /** Lists the workers that hold a lease, oldest first, and removes those whose leases have lapsed. */
  async list(): Promise<Roster> {
    const workers: WorkerRecord[] = [];
    const incompatible: IncompatibleWorker[] = [];
    for (const text of (await this.#run(`${LIST} return records`)) as string[]) {
      const worker = parseMessage(workerSchema, text);
      const other = worker ?? parseMessage(incompatibleSchema, text);
      if (worker?.protocol === PROTOCOL) workers.push(worker);
      else if (other) incompatible.push(other);
    }
    return { workers: workers.sort((left, right) => left.startedAt - right.startedAt), incompatible };
  }

  #run(script: string, ...rest: string[]): Promise<unknown> {
    return this.#redis.eval(script, 1, this.#keys.workers, this.#keys.worker(''), this.#keys.queues, ...rest);
  }
}
