import { HalfstepError } from '@halfstep/errors';
import { SpillWriter, type Extent, type MemoryBudget, type SpillFile } from '@halfstep/resources';
import { BlockLostError } from '../block-lost.ts';
import { inSharedMemory, mapValues } from '../blocks.ts';
import type { Block, BlockStore, Matrix, MatrixPart, MatrixRows, PutOptions, Task } from '../contracts.ts';
import { purposeOf } from '../stored-keys.ts';
import { HeldBlock } from './held-block.ts';
import { HeldMatrix } from './held-matrix.ts';
import { MatrixMemory } from './matrix-memory.ts';
import { blockAt, columnAt, placeOf, type PlacedBlock, type Shelf } from './places.ts';

/** Blocks in shared memory, which threads use in place, and on disk once the budget has no more room. */
export class LocalStore implements BlockStore {
  readonly #budget: MemoryBudget;
  readonly #isCache: boolean;
  readonly #blocks = new Map<string, HeldBlock>();
  readonly #matrices = new Map<string, HeldMatrix>();
  /** A task that was given up may still be on its way. It must not find an empty matrix where its input was. */
  readonly #deletedMatrices = new Set<string>();
  readonly #matrixMemory: MatrixMemory;
  /** Blocks of one purpose are deleted at about the same time, so they share files. */
  readonly #writers = new Map<string, SpillWriter>();
  #isClosed = false;

  /** A cache gives up the blocks that its disk cannot take. */
  constructor(budget: MemoryBudget, { isCache = false } = {}) {
    this.#budget = budget;
    this.#isCache = isCache;
    this.#matrixMemory = new MatrixMemory(budget);
  }

  get residentBytes(): number {
    const held = [...this.#blocks.values(), ...this.#matrices.values()];
    return held.reduce((sum, { residentBytes }) => sum + residentBytes, 0);
  }

  async put(key: string, block: Block, options?: PutOptions): Promise<void> {
    this.add(key, block, options);
  }

  /** As `put`, but at once. */
  add(key: string, block: Block, { staysInMemory }: PutOptions = {}): HeldBlock {
    this.#checkOpen();
    const hasRoom = this.#budget.hasRoom();
    const held = this.#hold(key, mapValues(inSharedMemory(block), placeOf));
    if (staysInMemory) return held;
    this.#budget.keep(held);
    if (!hasRoom) held.spill();
    return held;
  }

  /** Room on disk for each purpose of a task's outputs, if memory has none. The caller releases the files. */
  shelvesFor({ outputs = {}, workBytes = 0 }: Task): (Shelf & Extent)[] {
    const keys = Object.entries(outputs);
    if (keys.length === 0 || this.#isCache || this.#budget.hasRoom()) return [];
    return [...new Set(keys.map(([, key]) => purposeOf(key)))].map((purpose) => {
      const extent = this.#writerOf(purpose).reserve(workBytes);
      const names = keys.filter(([, key]) => purposeOf(key) === purpose).map(([name]) => name);
      return { ...extent, fd: extent.file.fd, bytes: workBytes, outputs: names };
    });
  }

  /** Takes a block that a thread has written into a shelf's file. */
  addWritten(key: string, place: PlacedBlock, file: SpillFile): void {
    this.#checkOpen();
    this.#hold(key, place).share(file);
  }

  async get(key: string): Promise<Block> {
    return blockAt(this.block(key).place);
  }

  async putPart({ matrix, part }: MatrixPart, values: Float32Array): Promise<void> {
    const held = await this.matrixFor(matrix);
    held.write(4 * matrix.width * matrix.bounds[part], values);
    held.writtenParts.add(part);
    this.#budget.tidy();
  }

  async getPart(part: MatrixPart): Promise<Float32Array> {
    this.#budget.tidy();
    return columnAt(this.written(part).placeOfPart(part.part)) as Float32Array;
  }

  async delete(key: string): Promise<void> {
    if (this.#matrices.has(key)) this.#deletedMatrices.add(key);
    for (const held of [this.#blocks, this.#matrices]) {
      held.get(key)?.delete();
      held.delete(key);
    }
  }

  findBlock(key: string): HeldBlock | undefined {
    return this.#blocks.get(key);
  }

  block(key: string): HeldBlock {
    const held = this.#blocks.get(key);
    if (!held) throw new BlockLostError(key, 'is missing');
    return held;
  }

  /** A matrix whose wanted rows are there. A cache's owner sees to that itself. */
  written(wanted: MatrixPart | MatrixRows): HeldMatrix {
    const { key, bounds } = wanted.matrix;
    const held = this.#matrices.get(key);
    const parts = held?.writtenParts;
    const isThere = 'part' in wanted ? parts?.has(wanted.part) : parts?.size === bounds.length - 1;
    if (held && (isThere || this.#isCache)) return held;
    throw new BlockLostError('part' in wanted ? `${key}/${wanted.part}` : key, 'is missing');
  }

  /** A matrix to write to, which is made if need be. */
  async matrixFor(matrix: Matrix): Promise<HeldMatrix> {
    this.#checkOpen();
    if (this.#deletedMatrices.has(matrix.key)) throw new BlockLostError(matrix.key, 'is missing');
    const held = this.#matrices.get(matrix.key) ?? new HeldMatrix(matrix, this.#budget, this.#matrixMemory);
    this.#matrices.set(matrix.key, held);
    await held.ready;
    this.#checkOpen();
    return held;
  }

  close(): void {
    this.#isClosed = true;
    this.#matrixMemory.close();
    for (const key of [...this.#blocks.keys(), ...this.#matrices.keys()]) void this.delete(key);
  }

  #hold(key: string, place: PlacedBlock): HeldBlock {
    const giveUp = this.#isCache ? (): void => void this.delete(key) : undefined;
    const held = new HeldBlock(place, this.#budget, this.#writerOf(purposeOf(key)), giveUp);
    this.#blocks.get(key)?.delete();
    this.#blocks.set(key, held);
    return held;
  }

  #writerOf(purpose: string): SpillWriter {
    const writer = this.#writers.get(purpose) ?? new SpillWriter(purpose);
    this.#writers.set(purpose, writer);
    return writer;
  }

  #checkOpen(): void {
    if (this.#isClosed) throw sessionClosed();
  }
}

export function sessionClosed(): HalfstepError {
  return new HalfstepError('CLOSED', 'The session was closed before this task finished.');
}
