import { createHash } from 'node:crypto';
import {
  BlockLostError,
  bytesWanted,
  mapValues,
  type Block,
  type BlockStore,
  type Matrix,
  type MatrixPart,
  type Task,
} from '@halfstep/executor';
import { memoryBudget } from '@halfstep/resources';
import type { StoredBlock, StoredMatrix, TaskData } from '../protocol.ts';
import type { Chunk } from '../redis/keys.ts';
import { blockChunks, prepareBlock, readBlock, writeBlock } from '../store/block-chunks.ts';
import { ChunkStore, type ChunkHome, type Guard } from '../store/chunk-store.ts';
import { Paging } from '../store/paging.ts';
import { readPart, writePart } from '../store/row-chunks.ts';

export interface StoreOptions extends ChunkHome {
  readonly guard: Guard;
  onDelete(key: string): void;
}

/**
 * Redis's allocator hands any free stretch of 8 MB back to the system, and getting it back for the next matrix of the
 * series adds about a third to its CPU. So one chunk in this many is deleted later, which keeps the stretches short.
 */
const SPACER_EVERY = 12;

/** A job's blocks and matrices in Redis. The driver keeps only their names and sizes. */
export class RedisStore implements BlockStore {
  readonly #options: StoreOptions;
  readonly #chunkStore: ChunkStore;
  readonly #blocks = new Map<string, StoredBlock>();
  readonly #matrices = new Map<string, Matrix>();
  readonly #taking = new Set<string>();
  /** What is left of the last matrix of a series that was deleted. It goes with the next, or with the job. */
  #spacers: Chunk[] = [];
  #storedBounds = new WeakMap<Matrix['bounds'], Promise<StoredBlock>>();

  constructor(options: StoreOptions) {
    this.#options = options;
    this.#chunkStore = new ChunkStore(options, options.guard);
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

  async getPart(part: MatrixPart): Promise<Float32Array> {
    this.#checkStored(part.matrix);
    memoryBudget.tidy();
    return readPart(this.#chunkStore, part);
  }

  /** Nothing waits for Redis to delete, so that the next tasks go out at once. */
  async delete(key: string): Promise<void> {
    const { client, keys, job, onDelete } = this.#options;
    const chunks = this.#chunksOf(key);
    if (this.#matrices.get(key)?.series) {
      const isSpacer = (_: Chunk, index: number): boolean => index % SPACER_EVERY === SPACER_EVERY - 1;
      this.#discard([...this.#spacers, ...chunks.filter((chunk, index) => !isSpacer(chunk, index))]);
      this.#spacers = chunks.filter(isSpacer);
      client.unlink([keys.storedParts(job, key)]).catch(() => undefined);
    } else this.#discard(chunks);
    this.#blocks.delete(key);
    this.#matrices.delete(key);
    onDelete(key);
  }

  /** Tells a worker how to fetch a task's data. Also registers the output matrix, so it does not expire. */
  async describe({
    blocks: keys,
    matrices: inputs = {},
    output,
    outputs,
    workBytes,
  }: Task): Promise<TaskData> {
    for (const { matrix } of Object.values(inputs)) this.#checkStored(matrix);
    if (output) this.#matrices.set(output.matrix.key, output.matrix);
    const blocks = mapValues(keys, (key) => this.#stored(key));
    const bytes = [
      ...Object.values(blocks).map((block) => block.bytes),
      ...[...Object.values(inputs), ...(output ? [output] : [])].map(bytesWanted),
    ].reduce((sum, each) => sum + each, workBytes ?? 0);
    const matrices: TaskData['matrices'] = {};
    for (const [name, wanted] of Object.entries(inputs))
      matrices[name] = { ...wanted, matrix: await this.#describeMatrix(wanted.matrix) };
    const part = output && { ...output, matrix: await this.#describeMatrix(output.matrix) };
    return { blocks, matrices, output: part, outputs, workBytes, bytes };
  }

  /** Call when data has been lost. The bounds of matrices, which no task's creator knows of, are then stored again. */
  noteLoss(): void {
    this.#storedBounds = new WeakMap();
  }

  /** Takes over the blocks that a task stored. */
  adopt(blocks: readonly StoredBlock[]): void {
    for (const block of blocks) this.#blocks.set(block.key, block);
  }

  /** Reads a block that a worker stored, and deletes it. */
  async take(block: StoredBlock): Promise<Block> {
    this.#taking.add(block.key);
    try {
      memoryBudget.tidy();
      return await readBlock(this.#chunkStore, block);
    } finally {
      this.#taking.delete(block.key);
      this.discard(block);
    }
  }

  /** A reply that was sent twice must not delete the result that its first copy is reading. */
  discard(block: StoredBlock): void {
    if (!this.#taking.has(block.key)) this.#discard(blockChunks(block));
  }

  async prolong(): Promise<void> {
    const keys = [...this.#blocks.keys(), ...this.#matrices.keys()];
    await this.#chunkStore.prolong(keys.flatMap((key) => this.#chunksOf(key)));
  }

  /** Failure is harmless, since the keys expire anyway. */
  #discard(chunks: readonly Chunk[]): void {
    this.#chunkStore.delete(chunks).catch(() => undefined);
  }

  async #describeMatrix({ key, width, bounds, series }: Matrix): Promise<StoredMatrix> {
    let stored = this.#storedBounds.get(bounds);
    if (!stored) {
      const name = `bounds-${createHash('sha256').update(bounds.join()).digest('hex').slice(0, 16)}`;
      stored = this.put(name, { bounds: Float64Array.from(bounds) }).then(() => this.#stored(name));
      this.#storedBounds.set(bounds, stored);
    }
    return { key, width, series, bounds: await stored };
  }

  #chunksOf(key: string): Chunk[] {
    const [block, matrix] = [this.#blocks.get(key), this.#matrices.get(key)];
    return block ? blockChunks(block) : matrix ? new Paging(matrix).chunks() : [];
  }

  #checkStored({ key }: Matrix): void {
    if (!this.#matrices.has(key)) throw new BlockLostError(key, 'is missing');
  }

  #stored(key: string): StoredBlock {
    const block = this.#blocks.get(key);
    if (!block) throw new BlockLostError(key, 'is missing');
    return block;
  }
}
