import { randomBytes } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  sessionClosed,
  type Block,
  type Executor,
  type Session,
  type SessionOptions,
  type Task,
} from '@halfstep/executor';
import {
  BulkClient,
  checkHealth,
  explainRefusal,
  fullMessage,
  isFull,
  Topology,
  type RedisAddress,
} from '@halfstep/redis';
import { MB, memoryBudget } from '@halfstep/resources';
import type { Redis } from 'ioredis';
import { PROTOCOL, type JobRecord } from '../protocol.ts';
import { ClusterKeys } from '../redis/keys.ts';
import { decodeReplies } from '../reply.ts';
import { MAX_BLOCK_BYTES } from '../store/block-chunks.ts';
import { attemptBriefly, type Timeouts } from '../timeouts.ts';
import { Dispatcher } from './dispatcher.ts';
import { Obstacles } from './obstacles.ts';
import { RedisStore } from './redis-store.ts';
import { RedisWatch } from './redis-watch.ts';

export interface Cluster {
  readonly address: RedisAddress;
  /** The driver's own threads. */
  readonly local: Executor;
  readonly version: string;
  readonly timeouts: Timeouts;
}

const BEAT_MS = 250;
/** So many reads of replies wait in line, which spares each reply a round trip. */
const LISTENERS = 8;
const PROLONGINGS_PER_TTL = 5;
/** What a worker that has yet to join is sure to have. */
const LEAST_WORKER_BYTES = 64 * MB;
/** A worker fetches, computes and stores for several tasks at once, beside what it keeps. */
const TASK_SHARE = 1 / 8;

/** Writes the job's record and lists the job as active. Returns whether the record still existed. */
const RECORD = `
local existed = redis.call('EXISTS', KEYS[1])
redis.call('SET', KEYS[1], ARGV[2], 'PX', ARGV[3])
redis.call('SADD', KEYS[2], ARGV[1])
if redis.call('PTTL', KEYS[2]) < tonumber(ARGV[3]) then redis.call('PEXPIRE', KEYS[2], ARGV[3]) end
return existed`;

/** One job on the cluster: its connections, its heartbeat, and the life of its keys. */
export class ClusterSession implements Session {
  readonly store: RedisStore;
  readonly onDriver: Session;
  readonly #id = randomBytes(6).toString('hex');
  readonly #startedAt = Date.now();
  readonly #cluster: Cluster;
  readonly #options: SessionOptions;
  readonly #topology: Topology;
  readonly #keys: ClusterKeys;
  /** Separate, so that heartbeats and orders never wait behind data or the blocking read of replies. */
  readonly #redis: { readonly control: Redis; readonly data: BulkClient; readonly replies: Redis };
  readonly #obstacles: Obstacles;
  readonly #watch: RedisWatch;
  readonly #dispatcher: Dispatcher;
  readonly #ended = new AbortController();
  readonly #abort = (): void => this.#ended.abort(this.#options.signal?.reason);
  #timer: NodeJS.Timeout | undefined;
  #unansweredBeats = 0;
  /** Tasks and commands that are under way, and whether any has finished since the last heartbeat. */
  #unfinished = 0;
  #hasMoved = false;
  #prolongedAt = performance.now();
  #redisMaxBytes = 0;
  #stage: string | undefined;
  #closing: Promise<void> | undefined;

  static async open(cluster: Cluster, options: SessionOptions): Promise<ClusterSession> {
    options.signal?.throwIfAborted();
    const topology = await Topology.open(cluster.address);
    const session = new ClusterSession(cluster, options, topology, await cluster.local.open(options));
    try {
      await session.#start();
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  private constructor(cluster: Cluster, options: SessionOptions, topology: Topology, onDriver: Session) {
    const [control, data, replies] = [topology.connect(), new BulkClient(topology), topology.connect()];
    this.onDriver = onDriver;
    this.#topology = topology;
    const { address, timeouts, version } = cluster;
    this.#cluster = cluster;
    this.#options = options;
    this.#keys = new ClusterKeys(topology);
    this.#redis = { control, data, replies };
    this.#obstacles = new Obstacles(timeouts.waitMs, (message) =>
      options.onEvent?.({ type: 'waiting', message }),
    );
    this.#watch = new RedisWatch(topology, data, this.#obstacles);
    this.store = new RedisStore({
      client: data,
      keys: this.#keys,
      job: this.#id,
      ttlMs: timeouts.keyMs,
      guard: (command) => this.#guard(command),
      onDelete: (key) => this.#dispatcher.scheduler.noteDeleted(key),
    });
    this.#dispatcher = new Dispatcher({
      redis: control,
      keys: this.#keys,
      address,
      header: {
        protocol: PROTOCOL,
        version,
        job: this.#id,
        jobName: options.name,
        ttlMs: timeouts.keyMs,
      },
      store: this.store,
      obstacles: this.#obstacles,
      signal: this.#ended.signal,
      fullMessage: () => this.#fullMessage(),
      onEvent: (event) => options.onEvent?.(event),
    });
    setMaxListeners(0, this.#ended.signal);
  }

  get slots(): number {
    return Math.max(this.#dispatcher.scheduler.cores, 1);
  }

  get taskBytes(): number {
    const shares = this.#dispatcher.scheduler.workers.map(({ cacheBytes, cores }) => cacheBytes / cores);
    const least = shares.length > 0 ? Math.min(...shares) : LEAST_WORKER_BYTES;
    return Math.min(least * TASK_SHARE, memoryBudget.workRoom / 2);
  }

  get roomBytes(): number {
    return Math.min(
      MAX_BLOCK_BYTES,
      ...this.#dispatcher.scheduler.workers.map(({ cacheBytes }) => cacheBytes),
    );
  }

  get closed(): boolean {
    return this.#closing !== undefined;
  }

  run(task: Task): Promise<Block> {
    this.#stage = task.stage;
    return this.#track(this.#dispatcher.run(task));
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #start(): Promise<void> {
    const { control, replies } = this.#redis;
    this.#options.signal?.throwIfAborted();
    this.#options.signal?.addEventListener('abort', this.#abort);
    const { shards } = await this.#guard(() => checkHealth(this.#topology));
    this.#redisMaxBytes = shards.reduce((sum, { maxBytes }) => sum + maxBytes, 0);
    this.#timer = setInterval(() => this.#tick(), BEAT_MS);
    await this.#guard(() => this.#beat());
    for (const redis of [control, replies])
      redis.on('ready', () => this.#dispatcher.scheduler.recallAll('the connection to Redis was lost'));
    for (let listener = 0; listener < LISTENERS; listener++) void this.#listen();
  }

  #tick(): void {
    if (this.#ended.signal.aborted) return;
    if (this.#unansweredBeats++ === 0) {
      void this.#beat()
        .catch((error) => this.#ended.abort(explainRefusal(error, this.#cluster.address)))
        .finally(() => (this.#unansweredBeats = 0));
    }
    this.#watch.review(this.#unansweredBeats, this.#unfinished > 0 && !this.#hasMoved);
    this.#hasMoved = false;
    try {
      this.#obstacles.review();
    } catch (error) {
      this.#ended.abort(error);
    }
  }

  async #beat(): Promise<void> {
    const { keyMs } = this.#cluster.timeouts;
    await this.#writeRecord();
    await this.#dispatcher.refresh();
    if (performance.now() - this.#prolongedAt < keyMs / PROLONGINGS_PER_TTL) return;
    this.#prolongedAt = performance.now();
    // A shard that is away must not hold up the heartbeat. Keys that expire meanwhile are stored again.
    this.store.prolong().catch(() => undefined);
  }

  async #writeRecord(): Promise<void> {
    const record: JobRecord = {
      id: this.#id,
      name: this.#options.name,
      driver: `${hostname()}:${process.pid}`,
      startedAt: this.#startedAt,
      ttlMs: this.#cluster.timeouts.keyMs,
      stage: this.#stage,
      ...this.#dispatcher.scheduler.counts,
      finishedTasks: this.#dispatcher.finishedTasks,
      waiting: this.#obstacles.message,
    };
    const keys = [this.#keys.job(this.#id), this.#keys.jobs];
    try {
      const existed = await this.#redis.control.eval(
        RECORD,
        2,
        ...keys,
        this.#id,
        JSON.stringify(record),
        record.ttlMs,
      );
      // Workers do not reply to a job that has no record, so the tasks in flight must be sent again.
      if (existed === 0) {
        this.store.noteLoss();
        this.#dispatcher.scheduler.recallAll("Redis lost the job's keys");
      }
      this.#obstacles.set('record', undefined);
    } catch (error) {
      if (!isFull(error)) throw error;
      this.#obstacles.set('record', this.#fullMessage());
    }
  }

  async #listen(): Promise<void> {
    try {
      while (!this.#ended.signal.aborted) {
        const popped = await this.#redis.replies.blpopBuffer(this.#keys.replies(this.#id), 0);
        const replies = popped && decodeReplies(popped[1]);
        if (replies) for (const reply of replies) this.#dispatcher.receive(reply);
        else this.#dispatcher.scheduler.recallAll('a reply was damaged');
      }
    } catch (error) {
      this.#ended.abort(explainRefusal(error, this.#cluster.address));
    }
  }

  /** Runs a command, and retries it while Redis is full. The end of the session cuts any wait short. */
  async #guard<T>(command: () => Promise<T>): Promise<T> {
    const { signal } = this.#ended;
    for (let refused = false; ; refused = true) {
      try {
        const result = await this.#track(unlessAborted(command, signal));
        if (refused) this.#obstacles.set('data', undefined);
        return result;
      } catch (error) {
        signal.throwIfAborted();
        if (!isFull(error)) throw explainRefusal(error, this.#cluster.address);
        this.#obstacles.set('data', this.#fullMessage());
        await sleep(BEAT_MS);
      }
    }
  }

  #fullMessage(): string {
    return fullMessage(this.#cluster.address.label, this.#redisMaxBytes, this.#options.storeNeeds);
  }

  #track<T>(work: Promise<T>): Promise<T> {
    this.#unfinished++;
    return work.finally(() => {
      this.#unfinished--;
      this.#hasMoved = true;
    });
  }

  async #close(): Promise<void> {
    const { control, data, replies } = this.#redis;
    clearInterval(this.#timer);
    this.#options.signal?.removeEventListener('abort', this.#abort);
    this.#ended.abort(sessionClosed());
    replies.disconnect();
    if (control.status === 'ready') await attemptBriefly(this.#removeKeys());
    this.#topology.close();
    data.close();
    await this.onDriver.close();
  }

  /** The job's record is deleted first, since a worker that finds it gone deletes what it has just stored. */
  async #removeKeys(): Promise<void> {
    const { control, data } = this.#redis;
    await Promise.all([control.unlink(this.#keys.job(this.#id)), control.srem(this.#keys.jobs, this.#id)]);
    await this.#topology.scan(this.#keys.everyKeyOf(this.#id), (keys) => data.unlink(keys));
    await this.#dispatcher.close();
  }
}

function unlessAborted<T>(work: () => Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    void work()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });
}
