import { formatBytes, HalfstepError } from '@halfstep/errors';
import { allFinished, LocalRunner, mapValues, ThreadPool, type MatrixPart } from '@halfstep/executor';
import type { MemoryBudget } from '@halfstep/resources';
import type { Order, Outcome } from '../protocol.ts';
import { prepareBlock, writeBlock } from '../store/block-chunks.ts';
import { transferEach, type ChunkStore } from '../store/chunk-store.ts';
import { footprintOf } from '../store/footprint.ts';
import { writePart } from '../store/row-chunks.ts';
import { JobCache } from './job-cache.ts';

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
  readonly #pool: ThreadPool;
  readonly #runner: LocalRunner;
  readonly #waiting: WaitingTask[] = [];
  readonly #caches = new Map<string, JobCache>();
  #activeBytes = 0;

  constructor(threadEntry: URL, cores: number, budget: MemoryBudget) {
    this.#budget = budget;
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

  async run(order: Order, chunks: ChunkStore): Promise<Outcome> {
    const bytes = footprintOf(order);
    if (bytes > this.#budget.room) {
      const sizes = `${formatBytes(bytes)}, and its worker offers ${formatBytes(this.#budget.room)}`;
      throw new HalfstepError('TOO_LARGE', `A task needs ${sizes}.`);
    }
    for (const key of order.forget) void this.#caches.get(order.job)?.store.delete(key);
    const starts = await new Promise<boolean>((admit) => {
      this.#waiting.push({ bytes, admit });
      this.#admit();
    });
    if (!starts) return { type: 'returned' };
    try {
      const cache = this.#caches.get(order.job) ?? new JobCache(this.#budget);
      this.#caches.set(order.job, cache);
      const began = { startedAt: Date.now(), at: performance.now() };
      return await cache.using(order, chunks, () => this.#perform(order, cache, chunks, began));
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
    cache: JobCache,
    chunks: ChunkStore,
    began: { startedAt: number; at: number },
  ): Promise<Outcome> {
    const fetchSeconds = (performance.now() - began.at) / 1000;
    const task = { ...order, params: order.params, blocks: mapValues(order.blocks, ({ key }) => key) };
    const computed = await this.#runner.run(task, cache.store);
    const storing = performance.now();
    const made = { [`result.${order.ticket}`]: computed.result, ...computed.outputs };
    const encoded = Object.entries(made).map(([key, block]) => prepareBlock(key, block));
    const keepOutput = async (output: MatrixPart): Promise<void> => {
      (await cache.mirrorOf(output.matrix)).keep(output.part);
      await writePart(chunks, output, await cache.store.getPart(output));
    };
    await allFinished([
      transferEach(encoded, (block) => writeBlock(chunks, block)),
      ...(order.output ? [keepOutput(order.output)] : []),
    ]);
    this.#budget.noteGarbage(encoded.reduce((sum, { bytes }) => sum + bytes, 0));
    this.finishedTasks++;
    const [result, ...outputs] = encoded.map(({ key, bytes }) => ({ key, bytes }));
    const { fetchedBytes, storedBytes } = chunks;
    const times = {
      fetchSeconds,
      solveSeconds: computed.seconds,
      storeSeconds: (performance.now() - storing) / 1000,
    };
    return {
      type: 'done',
      result,
      outputs,
      report: { startedAt: began.startedAt, ...times, fetchedBytes, storedBytes },
    };
  }
}
