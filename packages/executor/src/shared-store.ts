import { BlockLostError } from './block-lost.ts';
import type { Block, BlockStore, Matrix, MatrixPart } from './contracts.ts';
import { matrixMemory, partOf, toShared } from './shared-memory.ts';

interface HeldMatrix {
  readonly values: Float32Array;
  readonly writtenParts: Set<number>;
}

/** An iterative job typically replaces two matrices in turn, so two spares are enough. */
const MAX_SPARE_MATRICES = 2;

/** Blocks in shared memory, which pool threads use in place. */
export class SharedStore implements BlockStore {
  readonly #blocks = new Map<string, Block>();
  readonly #matrices = new Map<string, HeldMatrix>();
  /** Deleted matrices, kept for reuse: shared memory is freed only once every thread collects garbage. */
  #spares: Float32Array[] = [];

  async put(key: string, block: Block): Promise<void> {
    const columns = Object.entries(block).map(([name, column]) => [name, toShared(column)] as const);
    this.#blocks.set(key, Object.fromEntries(columns));
  }

  async get(key: string): Promise<Block> {
    const block = this.#blocks.get(key);
    if (!block) throw new BlockLostError(key, 'is missing');
    return block;
  }

  async putPart(part: MatrixPart, values: Float32Array): Promise<void> {
    this.placeFor(part).set(values);
    this.markWritten(part);
  }

  async getPart(part: MatrixPart): Promise<Float32Array> {
    if (!this.#matrices.get(part.matrix.key)?.writtenParts.has(part.part)) {
      throw new BlockLostError(`${part.matrix.key}/${part.part}`, 'is missing');
    }
    return this.placeFor(part);
  }

  async delete(key: string): Promise<void> {
    const held = this.#matrices.get(key);
    if (held) this.#spares = [held.values, ...this.#spares].slice(0, MAX_SPARE_MATRICES);
    this.#matrices.delete(key);
    this.#blocks.delete(key);
  }

  whole(matrix: Matrix): Float32Array {
    const held = this.#matrices.get(matrix.key);
    if (held?.writtenParts.size !== matrix.bounds.length - 1)
      throw new BlockLostError(matrix.key, 'is missing');
    return held.values;
  }

  /** Where a task writes the part; it counts as stored only after `markWritten`. */
  placeFor(part: MatrixPart): Float32Array {
    return partOf(this.#hold(part.matrix).values, part);
  }

  markWritten({ matrix, part }: MatrixPart): void {
    this.#hold(matrix).writtenParts.add(part);
  }

  clear(): void {
    this.#blocks.clear();
    this.#matrices.clear();
    this.#spares = [];
  }

  #hold({ key, bounds, width }: Matrix): HeldMatrix {
    let held = this.#matrices.get(key);
    if (!held) {
      const length = bounds[bounds.length - 1] * width;
      const spare = this.#spares.findIndex((values) => values.length === length);
      const values = spare < 0 ? newValues(length) : this.#spares.splice(spare, 1)[0];
      held = { values, writtenParts: new Set() };
      this.#matrices.set(key, held);
    }
    return held;
  }
}

function newValues(length: number): Float32Array {
  const { buffer, byteOffset } = matrixMemory(4 * length);
  return new Float32Array(buffer, byteOffset, length);
}
