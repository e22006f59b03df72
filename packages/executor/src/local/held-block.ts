import { paddedBytes, WORTH, type Extent, type MemoryBudget, type SpillWriter } from '@halfstep/resources';
import { bytesOfBlock, mapValues } from '../blocks.ts';
import type { Block, Column } from '../contracts.ts';
import { Held } from './held.ts';
import { blockAt, columnAt, placeOf, type PlacedBlock } from './places.ts';

/** A block in shared memory or on disk. One that has gone to disk stays there, and is read for each task. */
export class HeldBlock extends Held {
  readonly worth = WORTH.block;
  place: PlacedBlock;
  readonly #writer: SpillWriter;
  readonly #onNoDisk: (() => void) | undefined;
  #extent: Extent | undefined;

  /** With `onNoDisk`, a block that cannot be written is given up, as it can be fetched again. */
  constructor(block: Block, budget: MemoryBudget, writer: SpillWriter, onNoDisk?: () => void) {
    super(budget, bytesOfBlock(block));
    this.place = mapValues(block, placeOf);
    this.#writer = writer;
    this.#onNoDisk = onNoDisk;
  }

  get residentBytes(): number {
    return this.#extent ? 0 : this.size;
  }

  column(name: string): Column {
    return columnAt(this.place[name]);
  }

  evict(): void {
    if (!this.spill()) this.#onNoDisk?.();
  }

  /** Returns whether it is on disk now. */
  spill(): boolean {
    const block = blockAt(this.place);
    try {
      this.#extent = this.#writer.append(Object.values(block));
    } catch (error) {
      if (this.#onNoDisk) return false;
      throw error;
    }
    const { fd } = this.#extent.file;
    let end = this.#extent.position;
    this.place = mapValues(this.place, ({ type, length }, name) => {
      const position = end;
      end += paddedBytes(block[name].byteLength);
      return { type, length, fd, position };
    });
    this.budget.drop(this);
    return true;
  }

  protected free(): void {
    this.budget.drop(this, false);
    this.budget.noteGarbage(this.residentBytes);
    this.#extent?.file.release();
    this.place = {};
  }
}
