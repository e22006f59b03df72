import { BlockLostError, reviveFailure, type Block, type ExecutorEvent, type Task } from '@halfstep/executor';
import { explainRefusal, isFull, type RedisAddress } from '@halfstep/redis';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import { sameBuild, type Build, type Order, type Outcome } from '../protocol.ts';

import type { ClusterKeys } from '../redis/keys.ts';

import { Registry, type Roster } from '../registry.ts';
import type { Reply } from '../reply.ts';
import type { Lane } from './lane.ts';
import type { Obstacles } from './obstacles.ts';
import type { RedisStore } from './redis-store.ts';
import { Scheduler, type Dispatch } from './scheduler.ts';
import { explainShortage } from './shortage.ts';

export interface DispatcherOptions {
  readonly redis: Redis;
  readonly keys: ClusterKeys;
  readonly address: RedisAddress;
  /** The fields that are the same in every order of the job. */
  readonly header: Build & Pick<Order, 'job' | 'jobName' | 'ttlMs'>;
  readonly store: RedisStore;
  readonly obstacles: Obstacles;
  readonly signal: AbortSignal;
  fullMessage(): string;
  onEvent(event: ExecutorEvent): void;
}

/** BullMQ logs each step of each task to a stream that nothing here reads. */
const KEPT_QUEUE_EVENTS = 10;

/** Sends a job's tasks to the workers' queues, and acts on their replies. */
export class Dispatcher {
  readonly scheduler: Scheduler;
  finishedTasks = 0;
  readonly #options: DispatcherOptions;
  readonly #registry: Registry;
  readonly #queues = new Map<string, Queue>();
  #roster: Roster = { workers: [], incompatible: [] };
  #planned = false;
  /** Set when Redis is full. No task is then sent until the next refresh, which paces the retries. */
  #holding = false;

  constructor(options: DispatcherOptions) {
    this.#options = options;
    this.#registry = new Registry(options.redis, options.keys);
    this.scheduler = new Scheduler(options.onEvent);
    options.signal.addEventListener('abort', () => this.scheduler.rejectAll(options.signal.reason));
  }

  async run(task: Task): Promise<Block> {
    const { signal, store } = this.#options;
    signal.throwIfAborted();
    const data = await store.describe(task);
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      this.scheduler.add({ task, data, lostWorkers: [], tries: 0, resolve, reject });
      this.#planSoon();
    });
  }

  /** Reads the list of workers again, and takes back the tasks of those that have gone. */
  async refresh(): Promise<void> {
    this.#roster = await this.#registry.list();
    const { header, signal } = this.#options;
    if (signal.aborted) return;
    const gone = this.scheduler.setWorkers(
      this.#roster.workers.filter((worker) => sameBuild(worker, header)),
    );
    this.#holding = false;
    this.#planSoon();
    for (const id of gone) {
      await this.#queues.get(id)?.close();
      this.#queues.delete(id);
      // An order sent after the worker's queue was removed will have created that queue again.
      await this.#registry.remove(id);
    }
  }

  receive({ ticket, outcome, result: inline }: Reply): void {
    const { store, obstacles, onEvent } = this.#options;
    const settled = this.scheduler.settle(ticket);
    if (!settled) {
      if (outcome.type === 'done' && outcome.result) store.discard(outcome.result);
      return;
    }
    const { assignment, lane } = settled;
    obstacles.set('output', this.#obstacleIn(outcome, lane));
    this.#planSoon();
    switch (outcome.type) {
      case 'done': {
        const { task, tries, resolve, reject } = assignment;
        const { stage, block } = task;
        this.finishedTasks++;
        lane.noteDone(ticket, task, outcome.report.solveSeconds);
        store.adopt(outcome.outputs);
        const finish = (result: Block): void => {
          onEvent({
            type: 'task',
            stage,
            block,
            worker: lane.worker.name,
            attempt: tries,
            ...outcome.report,
          });
          resolve(result);
        };
        (outcome.result ? store.take(outcome.result) : Promise.resolve(inline)).then(finish).catch(reject);
        return;
      }
      case 'failed':
        return assignment.reject(reviveFailure(outcome.failure));
      case 'lost':
        store.noteLoss();
        return assignment.reject(new BlockLostError(outcome.key, outcome.reason));
      case 'full':
        this.#holding = true;
        return this.scheduler.add(assignment);
      case 'returned':
        lane.worker = { ...lane.worker, draining: true };
        return this.scheduler.add(assignment);
    }
  }

  /** Closes the queues, and deletes those of the workers that have left since the last refresh. */
  async close(): Promise<void> {
    const { workers } = await this.#registry.list();
    for (const [id, queue] of this.#queues) {
      await queue.close();
      if (!workers.some((worker) => worker.id === id)) await this.#registry.remove(id);
    }
  }

  /** A task that comes back undone counts against the job's time limit, until another finishes. */
  #obstacleIn(outcome: Outcome, { worker }: Lane): string | undefined {
    if (outcome.type === 'full') return this.#options.fullMessage();
    if (outcome.type !== 'returned' || !outcome.problem) return undefined;
    return `Worker ${worker.name} handed its tasks back. ${outcome.problem} Check the network between the two.`;
  }

  /** Plans on the next turn of the event loop, so that all of a stage's tasks are placed together. */
  #planSoon(): void {
    if (this.#planned) return;
    this.#planned = true;
    setImmediate(() => {
      this.#planned = false;
      const { signal, obstacles, header, address } = this.#options;
      if (signal.aborted || this.#holding) return;
      for (const [worker, dispatches] of this.scheduler.plan()) void this.#send(worker, dispatches);
      const { stranded } = this.scheduler;
      obstacles.set('workers', stranded && explainShortage(stranded, this.#roster, header, address));
    });
  }

  async #send(worker: string, dispatches: readonly Dispatch[]): Promise<void> {
    const { header, address } = this.#options;
    const isAlone = this.scheduler.workers.length === 1;
    const orders = dispatches.map(({ ticket, forget, assignment }): Order => {
      const { kind, params, stage, block } = assignment.task;
      return { ...header, ticket, forget, isAlone, kind, params, stage, block, ...assignment.data };
    });
    try {
      await this.#queueOf(worker).add(orders[0].kind, orders, { removeOnComplete: true, removeOnFail: true });
    } catch (error) {
      for (const { ticket } of orders) {
        if (isFull(error)) this.receive({ ticket, outcome: { type: 'full' }, result: {} });
        else this.scheduler.settle(ticket)?.assignment.reject(explainRefusal(error, address));
      }
    }
  }

  #queueOf(worker: string): Queue {
    let queue = this.#queues.get(worker);
    if (!queue) {
      queue = new Queue(worker, {
        connection: this.#options.redis,
        prefix: this.#options.keys.queues,
        skipVersionCheck: true,
        skipWaitingForReady: true,
        streams: { events: { maxLen: KEPT_QUEUE_EVENTS } },
      });
      // Connection errors are ignored here, since the session's heartbeat detects them.
      queue.on('error', () => undefined);
      this.#queues.set(worker, queue);
    }
    return queue;
  }
}
