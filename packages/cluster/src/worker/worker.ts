import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { messageOf } from '@halfstep/errors';
import { BulkClient, checkHealth, explainRefusal, isForbidden, readHealth, Topology } from '@halfstep/redis';
import { MemoryBudget } from '@halfstep/resources';
import { Worker as Consumer } from 'bullmq';
import type { Redis } from 'ioredis';
import { pino, type Logger } from 'pino';
import { PROTOCOL, type Build, type WorkerRecord } from '../protocol.ts';

import { ClusterKeys } from '../redis/keys.ts';
import { parseMasterAddress } from '../redis/master-address.ts';
import { Registry } from '../registry.ts';
import { attemptBriefly, readTimeouts } from '../timeouts.ts';
import { OrderHandler } from './order-handler.ts';
import { resolveResources, type Resources } from './resources.ts';
import { TaskRunner } from './task-runner.ts';

export interface WorkerOptions {
  /** A redis:// or rediss:// URL. */
  readonly master: string;
  /** Compute threads. By default there is one for each core of the machine. */
  readonly cores?: number;
  /** For the whole process: bytes, or text such as "4g". Three quarters of the machine's by default. */
  readonly memory?: number | string;
  /** A module that calls `serveTasks`. */
  readonly threadEntry: URL;
  readonly kernel: string;
  /** The halfstep version. Only drivers that run the same version send this worker tasks. */
  readonly version: string;
  /** The level of the log, which goes to stderr as JSON lines. "info" by default. */
  readonly logLevel?: 'info' | 'warn' | 'error' | 'silent';
}

export interface ClusterWorker {
  /** Finishes the tasks that it has started, hands back the others, and leaves the cluster. */
  stop(): Promise<void>;
}

const BEATS_PER_LEASE = 8;
/** BullMQ's concurrency is in effect unlimited, since the task runner decides when each order starts. */
const MAX_ORDERS = 10_000;

/** Resolves once the worker has joined the cluster, or has begun to wait for a Redis that is in trouble. */
export async function startWorker(options: WorkerOptions): Promise<ClusterWorker> {
  const address = parseMasterAddress(options.master);
  const resources = resolveResources(options.cores, options.memory);
  const leaseMs = readTimeouts().workerMs;
  const topology = await Topology.open(address);
  const { problem } = await checkHealth(topology);
  const member = new Member(options, topology, resources, leaseMs, problem !== undefined);
  await member.start();
  return member;
}

/**
 * A worker's membership of the cluster. Whenever an order or a reply may have been lost, the worker leaves
 * and joins again with a new id and queue. Drivers then resend every task that the old id held.
 */
class Member implements ClusterWorker {
  readonly #name = `${hostname()}:${process.pid}`;
  readonly #startedAt = Date.now();
  readonly #fixed: Build & Resources & { readonly kernel: string };
  readonly #topology: Topology;
  readonly #leaseMs: number;
  /** Heartbeats, orders and replies have their own connection, so that they never wait behind blocks and factors. */
  readonly #control: Redis;
  #data: BulkClient;
  readonly #keys: ClusterKeys;
  readonly #registry: Registry;
  readonly #runner: TaskRunner;
  readonly #handler: OrderHandler;
  readonly #log: Logger;
  readonly #handling = new Set<Promise<void>>();
  #membership: { readonly id: string; readonly consumer: Consumer } | undefined;
  #mayHaveLost = false;
  /** Set while some shard cannot be used from here. A worker that joined then would only hold tasks up. */
  #awaitsRedis: boolean;
  #lastWarning: string | undefined;
  #isExplaining = false;
  #timer: NodeJS.Timeout | undefined;
  #beating: Promise<void> | undefined;
  #stopping: Promise<void> | undefined;

  constructor(
    options: WorkerOptions,
    topology: Topology,
    resources: Resources,
    leaseMs: number,
    awaitsRedis: boolean,
  ) {
    const build = { protocol: PROTOCOL, version: options.version };
    this.#topology = topology;
    this.#control = topology.connect();
    this.#data = new BulkClient(topology);
    this.#awaitsRedis = awaitsRedis;
    this.#fixed = { ...build, ...resources, kernel: options.kernel };

    this.#leaseMs = leaseMs;
    this.#keys = new ClusterKeys(topology);
    this.#registry = new Registry(this.#control, this.#keys);
    this.#runner = new TaskRunner(
      options.threadEntry,
      resources.cores,
      new MemoryBudget(resources.memoryBytes),
      () => topology.connect(),
    );
    this.#log = pino({ level: options.logLevel ?? 'info', base: { worker: this.#name } }, process.stderr);
    this.#handler = new OrderHandler({
      redis: this.#control,
      address: topology.address,
      keys: this.#keys,
      build,
      cores: resources.cores,
      runner: this.#runner,
      log: this.#log,
    });
  }

  async start(): Promise<void> {
    this.#control.on('reconnecting', () => {
      this.#mayHaveLost = true;
      this.#warn(
        `Redis at ${this.#topology.address.label} does not answer, or takes no writes. Trying until it does.`,
      );
    });
    this.#control.on('ready', () => void this.#beat());
    this.#timer = setInterval(() => {
      if (this.#control.status !== 'ready') void this.#explainOutage();
      void this.#beat();
    }, this.#leaseMs / BEATS_PER_LEASE);
    await this.#beat();
  }

  stop(): Promise<void> {
    return (this.#stopping ??= this.#stop());
  }

  #beat(): Promise<void> {
    return (this.#beating ??= this.#renewOrRejoin()
      .catch((error) => this.#warn(explainRefusal(error, this.#topology.address).message))
      .finally(() => (this.#beating = undefined)));
  }

  /** The control connection only waits, whatever the cause, so the cause is asked for apart. */
  async #explainOutage(): Promise<void> {
    if (this.#isExplaining) return;
    this.#isExplaining = true;
    const { problem } = await readHealth(this.#topology);
    this.#isExplaining = false;
    if (problem && !this.#stopping) this.#warn(problem);
  }

  /** A lasting fault is met again at every heartbeat, and is logged once. */
  #warn(message: string): void {
    if (message !== this.#lastWarning) this.#log.warn(message);
    this.#lastWarning = message;
  }

  async #renewOrRejoin(): Promise<void> {
    const { stall } = this.#data;
    if (stall && performance.now() - stall.since > this.#leaseMs) {
      this.#warn(`${stall.problem} Handing the tasks back.`);
      this.#data.close(stall.problem);
      this.#data = new BulkClient(this.#topology);
      this.#awaitsRedis = true;
      await this.#leave();
    }
    if (this.#membership) {
      const renewed = await this.#registry.renew(this.#record(this.#membership.id), this.#leaseMs);
      if (renewed && !this.#mayHaveLost) return this.#tidy();
      this.#log.warn('Lost touch with the cluster. Drivers will send the unfinished tasks again.');
      await this.#leave();
    }
    if (this.#handler.draining) return;
    const problem = this.#awaitsRedis ? (await readHealth(this.#topology)).problem : undefined;
    this.#awaitsRedis = problem !== undefined;
    if (problem === undefined) await this.#join();
    else this.#warn(problem);
  }

  /** Frees the cached data of jobs that have ended, and deletes the queues of workers that have died. */
  async #tidy(): Promise<void> {
    for (const job of this.#runner.jobs)
      if ((await this.#control.exists(this.#keys.job(job))) === 0) this.#runner.forgetJob(job);
    await this.#registry.sweep();
  }

  async #join(): Promise<void> {
    const id = `w${randomBytes(6).toString('hex')}`;
    this.#mayHaveLost = false;
    await this.#registry.join(this.#record(id), this.#leaseMs);
    const consumer = new Consumer(
      id,
      ({ data }) => Promise.all([data].flat().map((order) => this.#handle(order))),
      {
        connection: this.#control,
        prefix: this.#keys.queues,
        concurrency: MAX_ORDERS,
        // The lease does the work of BullMQ's stalled check, and runs out before any lock can.
        skipStalledCheck: true,
        lockDuration: Math.max(4 * this.#leaseMs, 30_000),
        runRetryDelay: 250,
        skipVersionCheck: true,
      },
    );
    // A lost connection is seen, and dealt with, by the heartbeat.
    consumer.on(
      'error',
      (error) => isForbidden(error) && this.#warn(explainRefusal(error, this.#topology.address).message),
    );
    this.#membership = { id, consumer };
    this.#lastWarning = undefined;
    this.#log.info({ master: this.#topology.address.label, ...this.#fixed }, 'Joined the cluster.');
  }

  async #leave(): Promise<void> {
    if (!this.#membership) return;
    const { id, consumer } = this.#membership;
    this.#membership = undefined;
    this.#runner.returnWaiting();
    for (const job of this.#runner.jobs) this.#runner.forgetJob(job);
    await consumer.close(true);
    await this.#registry.remove(id);
  }

  #handle(message: unknown): Promise<void> {
    const handling = this.#handler
      .handle(message, this.#data)
      .catch((error) => {
        this.#log.warn(`Could not reply to a driver: ${messageOf(error)}`);
        this.#mayHaveLost = true;
      })
      .finally(() => this.#handling.delete(handling));
    this.#handling.add(handling);
    return handling;
  }

  #record(id: string): WorkerRecord {
    const { cachedBytes, activeTasks, finishedTasks } = this.#runner;
    return {
      ...this.#fixed,
      id,
      name: this.#name,
      startedAt: this.#startedAt,
      cachedBytes,
      peakRssBytes: process.resourceUsage().maxRSS * 1024,
      activeTasks,
      finishedTasks,
      draining: this.#handler.draining,
    };
  }

  async #stop(): Promise<void> {
    this.#log.info('Draining.');
    this.#handler.draining = true;
    this.#runner.returnWaiting();
    void this.#beat();
    const connected = (): boolean => this.#control.status === 'ready';
    while (this.#handling.size > 0 && connected()) await attemptBriefly(Promise.all(this.#handling), 1);
    clearInterval(this.#timer);
    if (connected()) await attemptBriefly(this.#beat());
    await attemptBriefly(this.#leave(), connected() ? undefined : 0.5);
    this.#topology.close();
    this.#data.close();
    await this.#runner.close();
    this.#log.info('Left the cluster.');
  }
}
