import { copyBytes, readAt, SpillFile, WORTH, type Claim, type MemoryBudget } from '@halfstep/resources';
import type { Matrix } from '../contracts.ts';
import { rowCountOf } from '../matrices.ts';
import { Held } from './held.ts';
import type { MatrixMemory } from './matrix-memory.ts';
import { placeOf, type Place } from './places.ts';

/** A matrix in shared memory if there is room for all of it, and otherwise in a file. */
export class HeldMatrix extends Held {
  readonly worth = WORTH.matrix;
  readonly matrix: Matrix;
  readonly writtenParts = new Set<number>();
  /** Settles once it has a place. */
  readonly ready: Promise<void>;
  readonly #memory: MatrixMemory;
  #values: Float32Array | undefined;
  #file: SpillFile | undefined;
  /** For the rows that are not written yet, which the system has not backed. */
  #claim: Claim | undefined;
  #triedStage: string | undefined;

  constructor(matrix: Matrix, budget: MemoryBudget, memory: MatrixMemory) {
    super(budget, 4 * rowCountOf(matrix) * matrix.width);
    this.matrix = matrix;
    this.#memory = memory;
    const unpin = this.pin();
    this.ready = this.#findPlace().finally(unpin);
  }

  get residentBytes(): number {
    return this.#values ? this.size : 0;
  }

  placeOfRows(start: number, end: number): Place {
    const { width } = this.matrix;
    if (this.#values) return placeOf(this.#values.subarray(start * width, end * width));
    const { fd } = this.#file as SpillFile;
    return { type: 'Float32Array', length: (end - start) * width, fd, position: 4 * start * width };
  }

  placeOfPart(part: number): Place {
    return this.placeOfRows(this.matrix.bounds[part], this.matrix.bounds[part + 1]);
  }

  /** `position` counts bytes from the matrix's start. Once the matrix is freed, this does nothing. */
  write(position: number, bytes: ArrayBufferView): void {
    if (this.#values) copyBytes(bytes, this.#values.buffer, this.#values.byteOffset + position);
    else this.#file?.write(position, bytes);
    this.noteWritten(bytes.byteLength);
  }

  noteWritten(bytes: number): void {
    this.#claim?.release(bytes);
  }

  /** Reading rows in place is far quicker than from a file. It is tried once a stage, so that it cannot thrash. */
  async loadIfRoom(stage: string): Promise<void> {
    if (!this.#file || this.isPinned || this.#triedStage === stage) return;
    this.#triedStage = stage;
    const unpin = this.pin();
    try {
      const taken = await this.#memory.take(this.size / 4);
      if (!taken) return;
      readAt(this.#file.fd, 0, taken.values);
      taken.claim?.release();
      this.#file.release();
      [this.#values, this.#file] = [taken.values, undefined];
      this.budget.keep(this);
    } finally {
      unpin();
    }
  }

  evict(): void {
    const file = new SpillFile(this.matrix.key);
    try {
      file.write(0, this.#values as Float32Array);
    } catch (error) {
      file.release();
      throw error;
    }
    [this.#values, this.#file] = [undefined, file];
    this.#claim?.release();
  }

  protected free(): void {
    this.budget.drop(this, false);
    this.#claim?.release();
    if (this.#values) this.#memory.giveBack(this.#values);
    this.#file?.release();
    this.#values = this.#file = undefined;
  }

  async #findPlace(): Promise<void> {
    const taken = await this.#memory.take(this.size / 4);
    if (!taken) {
      this.#file = new SpillFile(this.matrix.key, this.size);
      return;
    }
    [this.#values, this.#claim] = [taken.values, taken.claim];
    this.budget.keep(this);
  }
}
