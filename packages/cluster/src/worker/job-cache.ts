import {
  allFinished,
  LocalStore,
  type Block,
  type HeldMatrix,
  type Matrix,
  type MatrixPart,
  type MatrixRows,
} from '@halfstep/executor';
import { sharedArray, type MemoryBudget } from '@halfstep/resources';
import type { Order, StoredBlock } from '../protocol.ts';
import { readBlock } from '../store/block-chunks.ts';
import { transferEach, type ChunkStore } from '../store/chunk-store.ts';
import { Mirror } from './mirror.ts';

/** What a worker keeps of one job's data: in memory while there is room, then on its own disk, then only in Redis. */
export class JobCache {
  readonly store: LocalStore;
  readonly #budget: MemoryBudget;
  readonly #fetches = new Map<string, Promise<Block>>();
  readonly #mirrors = new WeakMap<HeldMatrix, Mirror>();
  #users = 0;
  #isRetired = false;

  constructor(budget: MemoryBudget) {
    this.#budget = budget;
    this.store = new LocalStore(budget, { isCache: true });
  }

  /** Fetches what the order names and is not here, and keeps it here for as long as `work` takes. */
  async using<T>(order: Order, chunks: ChunkStore, work: () => Promise<T>): Promise<T> {
    const unpins: (() => void)[] = [];
    this.#users++;
    try {
      await transferEach(Object.values(order.blocks), async (block) => {
        const fetched = this.store.findBlock(block.key) ? undefined : await this.#fetch(block, chunks);
        unpins.push((this.store.findBlock(block.key) ?? this.store.add(block.key, fetched as Block)).pin());
      });
      await allFinished(
        Object.values(order.matrices).map((wanted) => this.#fetchRows(wanted, order, chunks)),
      );
      return await work();
    } finally {
      for (const unpin of unpins) unpin();
      if (--this.#users === 0 && this.#isRetired) this.store.close();
    }
  }

  async mirrorOf(matrix: Matrix): Promise<Mirror> {
    const held = await this.store.matrixFor(matrix);
    const mirror =
      this.#mirrors.get(held) ?? new Mirror(matrix, (firstRow, rows) => this.#write(held, firstRow, rows));
    this.#mirrors.set(held, mirror);
    return mirror;
  }

  /** Frees everything once the tasks under way have ended. */
  retire(): void {
    this.#isRetired = true;
    if (this.#users === 0) this.store.close();
  }

  #write(held: HeldMatrix, firstRow: number, rows: Uint8Array): void {
    held.write(firstRow, rows);
    this.#budget.tidy();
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

  async #fetchRows(wanted: MatrixPart | MatrixRows, order: Order, chunks: ChunkStore): Promise<void> {
    const mirror = await this.mirrorOf(wanted.matrix);
    if ('part' in wanted) return mirror.fetchPart(chunks, wanted.part);
    const { block, column } = wanted.namedBy;
    return mirror.fetchRows(
      chunks,
      () => this.store.block(order.blocks[block].key).column(column) as Int32Array,
    );
  }
}
