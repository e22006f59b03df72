import { HalfstepError } from '@halfstep/errors';
import { BlockLostError, describeFailure } from '@halfstep/executor';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import {
  describeBuild,
  type Build,
  type Order,
  orderSchema,
  type Outcome,
  type Reply,
  sameBuild,
} from '../protocol.ts';
import { isFull } from '../redis/health.ts';
import type { ClusterKeys } from '../redis/keys.ts';
import { blockChunks } from '../store/block-chunks.ts';
import { partChunks } from '../store/row-chunks.ts';
import { ChunkStore } from '../store/chunk-store.ts';
import type { TaskRunner } from './task-runner.ts';

/** The fields needed to reply to an order, which are read even when the rest of it is invalid. */
const envelopeSchema = orderSchema.pick({
  protocol: true,
  version: true,
  job: true,
  ticket: true,
  ttlMs: true,
});

/** The first PEXPIRE is a write, after which even a full Redis accepts the reply that says it is full. */
const REPLY = `
if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
redis.call('PEXPIRE', KEYS[2], ARGV[2])
redis.call('RPUSH', KEYS[2], ARGV[1])
redis.call('PEXPIRE', KEYS[2], ARGV[2])
return 1`;

export interface OrderHandlerOptions {
  readonly redis: Redis;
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

  async handle(message: unknown): Promise<void> {
    const { redis, keys, runner, log } = this.#options;
    const envelope = envelopeSchema.safeParse(message).data;
    if (!envelope) return log.warn('Dropped a message that is not an order.');
    const { job, ticket, ttlMs } = envelope;
    const order = orderSchema.safeParse(message).data;
    const store = new ChunkStore(redis, keys.job(job), ttlMs);
    const outcome = await this.#outcomeOf(envelope, order, store).catch(describeError);

    const context = { job: order?.jobName, jobId: job, stage: order?.stage, block: order?.block };
    if (outcome.type === 'done') log.info({ ...context, ...outcome.report }, 'Finished a task.');
    else log.warn({ ...context, outcome }, 'Did not finish a task.');

    const reply = JSON.stringify({ ticket, outcome } satisfies Reply);
    if ((await redis.eval(REPLY, 2, keys.job(job), keys.replies(job), reply, ttlMs)) === 1) return;
    // The job has ended and its driver has cleaned up, so the worker must delete what this task stored.
    runner.forgetJob(job);
    const rows = order?.output ? partChunks(order.output).map(({ name }) => name) : [];
    await store.delete([
      ...rows,
      ...(outcome.type === 'done' ? [outcome.result, ...outcome.outputs].flatMap(blockChunks) : []),
    ]);
  }

  async #outcomeOf(driver: Build, order: Order | undefined, store: ChunkStore): Promise<Outcome> {
    const { build, runner } = this.#options;
    if (!sameBuild(driver, build)) {
      throw new HalfstepError(
        'VERSION_MISMATCH',
        `A worker that runs ${describeBuild(build)} refused a task from ${describeBuild(driver)}. Install the same release on both.`,
      );
    }
    if (!order) throw new HalfstepError('BAD_ORDER', 'A worker was sent a task that it cannot read.');
    return this.draining ? { type: 'returned' } : runner.run(order, store);
  }
}

function describeError(error: unknown): Outcome {
  if (error instanceof BlockLostError) return { type: 'lost', key: error.key, reason: error.reason };
  return isFull(error) ? { type: 'full' } : { type: 'failed', failure: describeFailure(error) };
}
