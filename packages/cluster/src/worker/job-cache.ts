import {
  allFinished,
  LocalStore,
  mapValues,
  rowCountOf,
  type Block,
  type HeldMatrix,
  type Matrix,
  type MatrixPart,
  type MatrixRows,
  type Task,
} from '@halfstep/executor';
import { RankedSet } from '@halfstep/kernel';
import { sharedArray, type MemoryBudget } from '@halfstep/resources';
import type { Order, StoredBlock, StoredMatrix } from '../protocol.ts';
import { readBlock } from '../store/block-chunks.ts';
import { transferEach, type ChunkStore } from '../store/chunk-store.ts';
import type { Paging } from '../store/paging.ts';
import { Mirror } from './mirror.ts';
import type { Prefetcher } from './prefetcher.ts';

/** A longer list of a block's pages is worked out again each time, rather than kept outside the memory cap. */
const MAX_KEPT_RUNS = 8192;

/** What a worker keeps of one job's data: in memory while there is room, then on its own disk, then only in Redis. */
export class JobCache {
  readonly store: LocalStore;
  readonly prefetcher: Prefetcher;
  readonly #budget: MemoryBudget;
  readonly #fetches = new Map<string, Promise<Block>>();
  readonly #bounds = new Map<string, Promise<number[]>>();
  readonly #mirrors = new WeakMap<HeldMatrix, Mirror>();
  /** By block, the pages that it names in matrices of one shape. */
  readonly #namedPages = new Map<string, { readonly shape: string; readonly runs: Int32Array }>();
  #users = 0;
  #isRetired = false;

  constructor(budget: MemoryBudget, prefetcher: Prefetcher) {
    this.#budget = budget;
    this.prefetcher = prefetcher;
    this.store = new LocalStore(budget, { isCache: true });
  }

  /** Fetches what the order names and is not here, and keeps it here for as long as `work` takes. */
  async using<T>(order: Order, chunks: ChunkStore, work: (task: Task) => Promise<T>): Promise<T> {
    const unpins: (() => void)[] = [];
    this.#users++;
    try {
      const task = await this.#taskOf(order, chunks);
      await transferEach(Object.values(order.blocks), async (block) => {
        const fetched = this.store.findBlock(block.key) ? undefined : await this.#fetch(block, chunks);
        unpins.push((this.store.findBlock(block.key) ?? this.store.add(block.key, fetched as Block)).pin());
      });
      await allFinished(
        Object.entries(task.matrices ?? {}).map(([name, wanted]) =>
          this.#fetchRows(wanted, order, name, chunks),
        ),
      );
      if (task.output) {
        const mirror = await this.mirrorOf(task.output.matrix);
        if (!order.isAlone) this.prefetcher.follow(task.output.matrix, mirror);
        await mirror.reserve(task.output.part);
      }
      return await work(task);
    } finally {
      for (const unpin of unpins) unpin();
      if (--this.#users === 0 && this.#isRetired) this.store.close();
    }
  }

  async mirrorOf(matrix: Matrix): Promise<Mirror> {
    const held = await this.store.matrixFor(matrix);
    const mirror =
      this.#mirrors.get(held) ?? new Mirror(matrix, (position, bytes) => held.write(position, bytes));
    this.#mirrors.set(held, mirror);
    return mirror;
  }

  forget(key: string): void {
    void this.store.delete(key);
    this.#namedPages.delete(key);
    this.prefetcher.forget(key);
  }

  /** Frees everything once the tasks under way have ended. */
  retire(): void {
    this.#isRetired = true;
    this.prefetcher.close();
    if (this.#users === 0) this.store.close();
  }

  async #taskOf(order: Order, chunks: ChunkStore): Promise<Task> {
    const revive = async (matrix: StoredMatrix): Promise<Matrix> => ({
      ...matrix,
      bounds: await this.#boundsOf(matrix.bounds, chunks),
    });
    const matrices: Record<string, MatrixPart | MatrixRows> = {};
    for (const [name, wanted] of Object.entries(order.matrices))
      matrices[name] = { ...wanted, matrix: await revive(wanted.matrix) };
    const output = order.output && { ...order.output, matrix: await revive(order.output.matrix) };
    const blocks = mapValues(order.blocks, ({ key }) => key);
    return { ...order, params: order.params, blocks, matrices, output };
  }

  #boundsOf(block: StoredBlock, chunks: ChunkStore): Promise<number[]> {
    let bounds = this.#bounds.get(block.key);
    if (!bounds) {
      this.#bounds.set(block.key, (bounds = readBlock(chunks, block).then((read) => [...read.bounds])));
      bounds.catch(() => this.#bounds.delete(block.key));
    }
    return bounds;
  }

  #fetch(block: StoredBlock, chunks: ChunkStore): Promise<Block> {
    const read = async (): Promise<Block> => {
      const claim = await this.#budget.claim(block.bytes);
      return readBlock(chunks, block, sharedArray(Uint8Array, block.bytes)).finally(() => claim.release());
    };
    const fetch = this.#fetches.get(block.key) ?? read().finally(() => this.#fetches.delete(block.key));
    this.#fetches.set(block.key, fetch);
    return fetch;
  }

  async #fetchRows(
    wanted: MatrixPart | MatrixRows,
    order: Order,
    name: string,
    chunks: ChunkStore,
  ): Promise<void> {
    const mirror = await this.mirrorOf(wanted.matrix);
    if ('part' in wanted) return mirror.fetch(chunks, mirror.paging.pagesOfPart(wanted.part));
    const { bounds, width } = order.matrices[name].matrix;
    const key = order.blocks[wanted.namedBy.block].key;
    const shape = `${wanted.namedBy.column} ${bounds.key} ${width}`;
    const known = this.#namedPages.get(key);
    const runs = known?.shape === shape ? known.runs : this.#findPages(key, wanted, mirror.paging);
    if (runs.length <= 2 * MAX_KEPT_RUNS) this.#namedPages.set(key, { shape, runs });
    this.prefetcher.noteRead(wanted.matrix, mirror, runs);
    return mirror.fetch(chunks, runs);
  }

  #findPages(key: string, { matrix, namedBy }: MatrixRows, paging: Paging): Int32Array {
    const named = this.store.block(key).column(namedBy.column) as Int32Array;
    this.#budget.tidy();
    return paging.pagesOfRows(new RankedSet(rowCountOf(matrix)).add(named).members());
  }
}
