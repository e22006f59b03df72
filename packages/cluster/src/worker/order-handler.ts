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
import { encodeReply } from '../reply.ts';
import { ChunkStore, type ChunkHome } from '../store/chunk-store.ts';
import { answerOf, type Answer, type TaskRunner } from './task-runner.ts';

/** The fields needed to reply to an order, which are read even when the rest of it is invalid. */
const envelopeSchema = orderSchema.pick({
  protocol: true,
  version: true,
  job: true,
  ticket: true,
  ttlMs: true,
});

/**
 * Replies to the driver, and tells other workers of a stored part. The first PEXPIRE is a write, after which even a
 * full Redis accepts the reply that says it is full.
 */
const REPLY = `
if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
redis.call('PEXPIRE', KEYS[2], ARGV[2])
redis.call('RPUSH', KEYS[2], ARGV[1])
redis.call('PEXPIRE', KEYS[2], ARGV[2])
if KEYS[3] then
  redis.call('XADD', KEYS[3], '*', 'part', ARGV[3])
  redis.call('PEXPIRE', KEYS[3], ARGV[2])
end
return 1`;

export interface OrderHandlerOptions {
  readonly redis: Redis;
  readonly address: RedisAddress;
  readonly keys: ClusterKeys;
  readonly build: Build;
  readonly runner: TaskRunner;
  readonly log: Logger;
}

/** Checks each order, has it run, and replies. */
export class OrderHandler {
  /** While the worker drains, new orders are returned to the driver without being run. */
  draining = false;
  readonly #options: OrderHandlerOptions;

  constructor(options: OrderHandlerOptions) {
    this.#options = options;
  }

  async handle(message: unknown, client: BulkClient): Promise<void> {
    const { redis, address, keys, runner, log } = this.#options;
    const envelope = envelopeSchema.safeParse(message).data;
    if (!envelope) return log.warn('Dropped a message that is not an order.');
    const { job, ticket, ttlMs } = envelope;
    const order = orderSchema.safeParse(message).data;
    const home = { client, keys, job, ttlMs };
    const { outcome, result, stored } = await this.#answer(envelope, order, home).catch((error: unknown) =>
      answerOf(describeError(error, address)),
    );

    const context = { job: order?.jobName, jobId: job, stage: order?.stage, block: order?.block };
    if (outcome.type === 'done') log.info({ ...context, ...outcome.report }, 'Finished a task.');
    else log.warn({ ...context, outcome }, 'Did not finish a task.');

    const shared =
      outcome.type === 'done' && !order?.isAlone && order?.output?.matrix.series ? order.output : undefined;
    const touched = [
      keys.job(job),
      keys.replies(job),
      ...(shared ? [keys.storedParts(job, shared.matrix.key)] : []),
    ];
    const reply = encodeReply({ ticket, outcome, result });
    if ((await redis.eval(REPLY, touched.length, ...touched, reply, ttlMs, shared?.part ?? 0)) === 1) return;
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
  if (error instanceof LinkLostError) return { type: 'returned' };
  if (isFull(error)) return { type: 'full' };
  return {
    type: 'failed',
    failure: describeFailure(isForbidden(error) ? explainRefusal(error, address) : error),
  };
}
