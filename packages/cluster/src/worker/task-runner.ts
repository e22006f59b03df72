import { formatBytes, HalfstepError } from '@halfstep/errors';
import {
  matrixMemory,
  type MatrixMemory,
  allFinished,
  type Block,
  type Matrix,
  partOf,
  type TaskInput,
  ThreadPool,
} from '@halfstep/executor';
import type { Order, Outcome, StoredBlock } from '../protocol.ts';
import { prepareBlock, readBlock, writeBlock } from '../store/block-chunks.ts';
import { matrixLength, type Need, needsOf, partLength, totalBytes } from '../store/footprint.ts';
import { writePart } from '../store/row-chunks.ts';
import type { ChunkStore } from '../store/chunk-store.ts';
import { Cache, type Slot } from './cache.ts';
import { Mirror } from './mirror.ts';

interface WaitingTask {
  readonly job: string;
  readonly needs: readonly Need[];
  /** Starts the task in these slots. Called with no slots, it returns the task to the driver unstarted. */
  admit(slots?: Slot[]): void;
}

/** Finds the slot of a store key, or with no key that of the task's output. */
type SlotOf = (key?: string) => Slot;

/** Admits tasks in order as memory allows. The fetching, computing and storing of different tasks overlap. */
export class TaskRunner {
  readonly cache: Cache;
  activeTasks = 0;
  finishedTasks = 0;
  /** The whole cache is allocated at once, which is cheap: the system backs a page only on first use. */
  readonly #memory: MatrixMemory;
  readonly #pool: ThreadPool;
  readonly #waiting: WaitingTask[] = [];
  readonly #blocks = new WeakMap<Slot, Promise<Block>>();
  readonly #mirrors = new WeakMap<Slot, Mirror>();

  constructor(threadEntry: URL, cores: number, cacheBytes: number) {
    this.#memory = matrixMemory(cacheBytes);
    this.cache = new Cache(cacheBytes);
    this.#pool = new ThreadPool(threadEntry, cores);
  }

  async run(order: Order, store: ChunkStore): Promise<Outcome> {
    const { job } = order;
    const needs = needsOf(order);
    if (totalBytes(needs) > this.cache.capacity) {
      const sizes = `${formatBytes(totalBytes(needs))}, and its worker offers ${formatBytes(this.cache.capacity)}`;
      throw new HalfstepError('TOO_LARGE', `A task needs ${sizes}.`);
    }
    for (const key of order.forget) this.cache.forget(job, key);
    const slots = await new Promise<Slot[] | undefined>((admit) => {
      this.#waiting.push({ job, needs, admit });
      this.#admit();
    });
    if (!slots) return { type: 'returned' };
    try {
      return await this.#perform(order, store, (key) => slots.find((slot) => slot.key === key) as Slot);
    } finally {
      this.cache.release(slots);
      this.activeTasks--;
      this.#admit();
    }
  }

  /** Hands every task that is still waiting to be admitted back to its driver. */
  returnWaiting(): void {
    for (const { admit } of this.#waiting.splice(0)) admit();
  }

  close(): Promise<void> {
    this.returnWaiting();
    return this.#pool.close();
  }

  #admit(): void {
    while (this.#waiting.length > 0 && this.activeTasks <= 2 * this.#pool.size) {
      const [{ job, needs, admit }] = this.#waiting;
      const slots = this.cache.reserve(job, needs);
      if (!slots) return;
      this.#waiting.shift();
      this.activeTasks++;
      admit(slots);
    }
  }

  async #perform(order: Order, store: ChunkStore, slotOf: SlotOf): Promise<Outcome> {
    const [startedAt, began] = [Date.now(), performance.now()];
    const input = await this.#fetch(order, store, slotOf);
    const fetchSeconds = (performance.now() - began) / 1000;
    const computed = await this.#pool.run(order.kind, input);

    const storing = performance.now();
    const result = prepareBlock(resultKey(order), computed.result);
    const { output } = order;
    // The output had its own slot, since a retry of the task may run while other tasks read the mirror.
    if (output) this.#mirrorOf(output.matrix, slotOf).keep(output.part, input.output);
    await allFinished([
      writeBlock(store, result),
      ...(output ? [writePart(store, output, input.output)] : []),
    ]);
    this.finishedTasks++;
    const { fetchedBytes, storedBytes } = store;
    const storeSeconds = (performance.now() - storing) / 1000;
    return {
      type: 'done',
      result: { key: result.key, bytes: result.bytes },
      report: {
        startedAt,
        fetchSeconds,
        solveSeconds: computed.seconds,
        storeSeconds,
        fetchedBytes,
        storedBytes,
      },
    };
  }

  async #fetch(order: Order, store: ChunkStore, slotOf: SlotOf): Promise<TaskInput> {
    const blocks = await mapValues(order.blocks, (block) => this.#blockOf(block, store, slotOf));
    const matrices = await mapValues(order.matrices, async (wanted) => {
      const mirror = this.#mirrorOf(wanted.matrix, slotOf);
      if ('runs' in wanted) {
        await mirror.fetch(store, blocks[wanted.runs.block][wanted.runs.column]);
        return mirror.values;
      }
      await mirror.fetch(store, wanted.matrix.bounds.slice(wanted.part, wanted.part + 2));
      return partOf(mirror.values, wanted);
    });
    const output = this.#view(Float32Array, slotOf(), order.output ? partLength(order.output) : 0);
    return { params: order.params, blocks, matrices, output };
  }

  #blockOf(block: StoredBlock, store: ChunkStore, slotOf: SlotOf): Promise<Block> {
    const slot = slotOf(block.key);
    let reading = this.#blocks.get(slot);
    if (!reading) {
      reading = readBlock(store, block, this.#view(Uint8Array, slot, block.bytes));
      reading.catch(() => this.#blocks.delete(slot));
      this.#blocks.set(slot, reading);
    }
    return reading;
  }

  #mirrorOf(matrix: Matrix, slotOf: SlotOf): Mirror {
    const slot = slotOf(matrix.key);
    let mirror = this.#mirrors.get(slot);
    if (!mirror) {
      mirror = new Mirror(matrix, this.#view(Float32Array, slot, matrixLength(matrix)));
      this.#mirrors.set(slot, mirror);
    }
    return mirror;
  }

  #view<View>(
    type: new (buffer: SharedArrayBuffer, byteOffset: number, length: number) => View,
    { offset }: Slot,
    length: number,
  ): View {
    return new type(this.#memory.buffer, this.#memory.byteOffset + offset, length);
  }
}

function resultKey({ ticket }: Order): string {
  return `result.${ticket}`;
}

async function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From) => Promise<To>,
): Promise<Record<string, To>> {
  const entries = Object.entries(record).map(async ([name, value]) => [name, await convert(value)] as const);
  return Object.fromEntries(await allFinished(entries));
}
