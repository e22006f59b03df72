import {
  BlockLostError,
  type Block,
  type BlockStore,
  type Matrix,
  type MatrixPart,
  type Task,
} from '@halfstep/executor';
import { memoryBudget } from '@halfstep/resources';
import type { Redis } from 'ioredis';
import type { StoredBlock } from '../protocol.ts';
import { blockChunks, prepareBlock, readBlock, writeBlock } from '../store/block-chunks.ts';
import { ChunkStore, type Guard } from '../store/chunk-store.ts';
import type { TaskData } from '../store/footprint.ts';
import { matrixChunks, readPart, writePart } from '../store/row-chunks.ts';

export interface StoreOptions {
  readonly jobKey: string;
  readonly ttlMs: number;
  readonly guard: Guard;
  onDelete(key: string): void;
}

/** A job's blocks and matrices in Redis. The driver keeps only their names and sizes. */
export class RedisStore implements BlockStore {
  readonly #options: StoreOptions;
  readonly #chunkStore: ChunkStore;
  readonly #blocks = new Map<string, StoredBlock>();
  readonly #matrices = new Map<string, Matrix>();

  constructor(redis: Redis, options: StoreOptions) {
    this.#options = options;
    this.#chunkStore = new ChunkStore(redis, options.jobKey, options.ttlMs, options.guard);
  }

  async put(key: string, block: Block): Promise<void> {
    const encoded = prepareBlock(key, block);
    this.#blocks.set(key, { key, bytes: encoded.bytes });
    await writeBlock(this.#chunkStore, encoded);
    memoryBudget.tidy();
  }

  async get(key: string): Promise<Block> {
    return readBlock(this.#chunkStore, this.#stored(key));
  }

  async putPart(part: MatrixPart, values: Float32Array): Promise<void> {
    this.#matrices.set(part.matrix.key, part.matrix);
    await writePart(this.#chunkStore, part, values);
    memoryBudget.tidy();
  }

  getPart(part: MatrixPart): Promise<Float32Array> {
    memoryBudget.tidy();
    return readPart(this.#chunkStore, part);
  }

  async delete(key: string): Promise<void> {
    const chunks = this.#chunksOf(key);
    this.#blocks.delete(key);
    this.#matrices.delete(key);
    this.#options.onDelete(key);
    if (chunks.length > 0) await this.#options.guard(() => this.#chunkStore.delete(chunks));
  }

  /** Tells a worker how to fetch a task's data. Also registers the output matrix, so it does not expire. */
  describe({ blocks, matrices = {}, output, outputs, workBytes }: Task): TaskData {
    for (const { matrix } of Object.values(matrices))
      if (!this.#matrices.has(matrix.key)) throw new BlockLostError(matrix.key, 'is missing');
    if (output) this.#matrices.set(output.matrix.key, output.matrix);
    const stored = Object.entries(blocks).map(([name, key]) => [name, this.#stored(key)]);
    return { blocks: Object.fromEntries(stored), matrices, output, outputs, workBytes } as TaskData;
  }

  /** Takes over the blocks that a task stored. */
  adopt(blocks: readonly StoredBlock[]): void {
    for (const block of blocks) this.#blocks.set(block.key, block);
  }

  /** Reads a block that a worker stored, and deletes it. */
  async take(block: StoredBlock): Promise<Block> {
    try {
      memoryBudget.tidy();
      return await readBlock(this.#chunkStore, block);
    } finally {
      this.discard(block);
    }
  }

  /** Deletes a block in the background. Failure is harmless, since the block's keys expire anyway. */
  discard(block: StoredBlock): void {
    this.#chunkStore.delete(blockChunks(block)).catch(() => undefined);
  }

  redisKeys(): string[] {
    const chunks = [...this.#blocks.keys(), ...this.#matrices.keys()].flatMap((key) => this.#chunksOf(key));
    return chunks.map((chunk) => this.#chunkStore.keyOf(chunk));
  }

  #chunksOf(key: string): string[] {
    const [block, matrix] = [this.#blocks.get(key), this.#matrices.get(key)];
    return block ? blockChunks(block) : matrix ? matrixChunks(matrix).map(({ name }) => name) : [];
  }

  #stored(key: string): StoredBlock {
    const block = this.#blocks.get(key);
    if (!block) throw new BlockLostError(key, 'is missing');
    return block;
  }
}
