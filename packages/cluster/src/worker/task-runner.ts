import { formatBytes, HalfstepError } from '@halfstep/errors';
import {
  allFinished,
  bytesOfBlock,
  LocalRunner,
  ThreadPool,
  type MatrixPart,
  type Task,
} from '@halfstep/executor';
import type { MemoryBudget } from '@halfstep/resources';
import type { Redis } from 'ioredis';
import type { Order } from '../protocol.ts';
import type { Chunk } from '../redis/keys.ts';
import { MAX_INLINE_BYTES, type Reply } from '../reply.ts';
import { blockChunks, prepareBlock, writeBlock } from '../store/block-chunks.ts';
import { ChunkStore, transferEach, type ChunkHome } from '../store/chunk-store.ts';
import { Paging } from '../store/paging.ts';
import { writePart } from '../store/row-chunks.ts';
import { JobCache } from './job-cache.ts';
import { Prefetcher } from './prefetcher.ts';

/** An answer to an order, and the chunks that were stored for it. */
export interface Answer extends Omit<Reply, 'ticket'> {
  stored(): Chunk[];
}

export function answerOf(outcome: Reply['outcome']): Answer {
  return { outcome, result: {}, stored: () => [] };
}

interface WaitingTask {
  readonly bytes: number;
  /** Called with false, it returns the task to the driver unstarted. */
  admit(starts: boolean): void;
}

/** Admits tasks in order as memory allows. The fetching, computing and storing of different tasks overlap. */
export class TaskRunner {
  activeTasks = 0;
  finishedTasks = 0;
  readonly #budget: MemoryBudget;
  readonly #connect: () => Redis;
  readonly #pool: ThreadPool;
  readonly #runner: LocalRunner;
  readonly #waiting: WaitingTask[] = [];
  readonly #caches = new Map<string, JobCache>();
  #activeBytes = 0;

  constructor(threadEntry: URL, cores: number, budget: MemoryBudget, connect: () => Redis) {
    this.#budget = budget;
    this.#connect = connect;
    this.#pool = new ThreadPool(threadEntry, cores, budget);
    this.#runner = new LocalRunner(this.#pool, budget);
  }

  /** The jobs whose data it keeps. */
  get jobs(): string[] {
    return [...this.#caches.keys()];
  }

  get cachedBytes(): number {
    return [...this.#caches.values()].reduce((sum, { store }) => sum + store.residentBytes, 0);
  }

  async run(order: Order, home: ChunkHome): Promise<Answer> {
    const { bytes } = order;
    if (bytes > this.#budget.room) {
      const sizes = `${formatBytes(bytes)}, and its worker offers ${formatBytes(this.#budget.room)}`;
      throw new HalfstepError('TOO_LARGE', `A task needs ${sizes}.`);
    }
    for (const key of order.forget) this.#caches.get(order.job)?.forget(key);
    const starts = await new Promise<boolean>((admit) => {
      this.#waiting.push({ bytes, admit });
      this.#admit();
    });
    if (!starts) return answerOf({ type: 'returned' });
    try {
      const cache =
        this.#caches.get(order.job) ?? new JobCache(this.#budget, new Prefetcher(home, this.#connect));
      this.#caches.set(order.job, cache);
      const began = { startedAt: Date.now(), at: performance.now() };
      const chunks = new ChunkStore(home);
      return await cache.using(order, chunks, (task) => this.#perform(order, task, cache, chunks, began));
    } finally {
      this.activeTasks--;
      this.#activeBytes -= bytes;
      this.#admit();
    }
  }

  forgetJob(job: string): void {
    this.#caches.get(job)?.retire();
    this.#caches.delete(job);
  }

  /** Hands every task that is still waiting to be admitted back to its driver. */
  returnWaiting(): void {
    for (const { admit } of this.#waiting.splice(0)) admit(false);
  }

  async close(): Promise<void> {
    this.returnWaiting();
    await this.#pool.close();
    for (const job of this.jobs) this.forgetJob(job);
  }

  #admit(): void {
    while (this.#waiting.length > 0 && this.activeTasks <= 2 * this.#pool.size) {
      const [{ bytes, admit }] = this.#waiting;
      if (this.activeTasks > 0 && this.#activeBytes + bytes > this.#budget.room / 2) return;
      this.#waiting.shift();
      this.activeTasks++;
      this.#activeBytes += bytes;
      admit(true);
    }
  }

  async #perform(
    order: Order,
    task: Task,
    cache: JobCache,
    chunks: ChunkStore,
    began: { startedAt: number; at: number },
  ): Promise<Answer> {
    const fetchSeconds = (performance.now() - began.at) / 1000;

    const computed = await this.#runner.run(task, cache.store);
    const storing = performance.now();
    const isInline = bytesOfBlock(computed.result) <= MAX_INLINE_BYTES;
    const made = { ...computed.outputs, ...(!isInline && { [`result.${order.ticket}`]: computed.result }) };
    const encoded = Object.entries(made).map(([key, block]) => prepareBlock(key, block));
    const keepOutput = async (output: MatrixPart): Promise<void> => {
      (await cache.mirrorOf(output.matrix)).keep(output.part);
      await writePart(chunks, output, await cache.store.getPart(output));
    };
    await allFinished([
      transferEach(encoded, (block) => writeBlock(chunks, block)),
      ...(task.output ? [keepOutput(task.output)] : []),
    ]);
    if (order.isAlone)
      for (const [key, block] of Object.entries(computed.outputs)) cache.store.add(key, block);
    this.#budget.noteGarbage(encoded.reduce((sum, { bytes }) => sum + bytes, 0));
    this.finishedTasks++;
    const outputs = encoded.map(({ key, bytes }) => ({ key, bytes }));
    const result = isInline ? undefined : outputs.pop();
    const report = {
      startedAt: began.startedAt,
      fetchSeconds,
      solveSeconds: computed.seconds,
      storeSeconds: (performance.now() - storing) / 1000,
      fetchedBytes: chunks.fetchedBytes + cache.prefetcher.takeFetchedBytes(),
      storedBytes: chunks.storedBytes,
    };
    return {
      outcome: { type: 'done', result, outputs, report },
      result: isInline ? computed.result : {},
      stored: () => [
        ...encoded.flatMap(blockChunks),
        ...(task.output ? new Paging(task.output.matrix).chunks(task.output.part) : []),
      ],
    };
  }
}
