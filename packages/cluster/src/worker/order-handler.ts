import { HalfstepError } from '@halfstep/errors';
import { BlockLostError, describeFailure } from '@halfstep/executor';
import {
  explainRefusal,
  isForbidden,
  isFull,
  LinkLostError,
  type BulkClient,
  type RedisAddress,
} from '@halfstep/redis';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { describeBuild, type Build, type Order, orderSchema, type Outcome, sameBuild } from '../protocol.ts';

import type { ClusterKeys } from '../redis/keys.ts';

import { ChunkStore, type ChunkHome } from '../store/chunk-store.ts';
import { Outbox } from './outbox.ts';
import { answerOf, type Answer, type TaskRunner } from './task-runner.ts';

/** The fields needed to reply to an order, which are read even when the rest of it is invalid. */
const envelopeSchema = orderSchema.pick({
  protocol: true,
  version: true,
  job: true,
  ticket: true,
  ttlMs: true,
});

export interface OrderHandlerOptions {
  readonly redis: Redis;
  readonly address: RedisAddress;
  readonly keys: ClusterKeys;
  readonly build: Build;
  readonly cores: number;
  readonly runner: TaskRunner;
  readonly log: Logger;
}

/** Checks each order, has it run, and replies. */
export class OrderHandler {
  /** While the worker drains, new orders are returned to the driver without being run. */
  draining = false;
  readonly #options: OrderHandlerOptions;
  /** By job, for as long as it has orders here. */
  readonly #outboxes = new Map<string, Outbox>();

  constructor(options: OrderHandlerOptions) {
    this.#options = options;
  }

  async handle(message: unknown, client: BulkClient): Promise<void> {
    const { redis, address, keys, cores, runner, log } = this.#options;
    const order = orderSchema.safeParse(message).data;
    const envelope = order ?? envelopeSchema.safeParse(message).data;
    if (!envelope) return log.warn('Dropped a message that is not an order.');
    const { job, ticket, ttlMs } = envelope;
    const outbox = this.#outboxes.get(job) ?? new Outbox(redis, keys, job, ttlMs);
    this.#outboxes.set(job, outbox);
    outbox.unanswered++;
    const home = { client, keys, job, ttlMs };
    const { outcome, result, stored } = await this.#answer(envelope, order, home).catch((error: unknown) =>
      answerOf(describeError(error, address)),
    );

    const context = { job: order?.jobName, jobId: job, stage: order?.stage, block: order?.block };
    if (outcome.type === 'done') log.info({ ...context, ...outcome.report }, 'Finished a task.');
    else log.warn({ ...context, outcome }, 'Did not finish a task.');

    const output = outcome.type === 'done' && !order?.isAlone ? order?.output : undefined;
    const shared = output?.matrix.series ? { matrix: output.matrix.key, part: output.part } : undefined;
    if (--outbox.unanswered === 0) this.#outboxes.delete(job);
    // The driver sends more only when it hears, so a worker that is running out of orders replies at once.
    if (await outbox.post({ ticket, outcome, result, shared }, outbox.unanswered <= cores + 1)) return;
    // The job has ended and its driver has cleaned up, so the worker must delete what this task stored.
    runner.forgetJob(job);
    await new ChunkStore(home).delete(stored());
  }

  async #answer(driver: Build, order: Order | undefined, home: ChunkHome): Promise<Answer> {
    const { build, runner } = this.#options;
    if (!sameBuild(driver, build)) {
      throw new HalfstepError(
        'VERSION_MISMATCH',
        `A worker that runs ${describeBuild(build)} refused a task from ${describeBuild(driver)}. Install the same release on both.`,
      );
    }
    if (!order) throw new HalfstepError('BAD_ORDER', 'A worker was sent a task that it cannot read.');
    return this.draining ? answerOf({ type: 'returned' }) : runner.run(order, home);
  }
}

function describeError(error: unknown, address: RedisAddress): Outcome {
  if (error instanceof BlockLostError) return { type: 'lost', key: error.key, reason: error.reason };
  if (error instanceof LinkLostError) return { type: 'returned', problem: error.message };
  if (isFull(error)) return { type: 'full' };
  return {
    type: 'failed',
    failure: describeFailure(isForbidden(error) ? explainRefusal(error, address) : error),
  };
}
