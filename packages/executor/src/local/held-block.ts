import { WORTH, type MemoryBudget, type SpillFile, type SpillWriter } from '@halfstep/resources';
import type { Column } from '../contracts.ts';
import { Held } from './held.ts';
import { blockAt, bytesAt, columnAt, placesOnDisk, type PlacedBlock } from './places.ts';

/** A block in shared memory or on disk. One that has gone to disk stays there, and is read for each task. */
export class HeldBlock extends Held {
  readonly worth = WORTH.block;
  place: PlacedBlock;
  readonly #writer: SpillWriter;
  readonly #onNoDisk: (() => void) | undefined;
  #file: SpillFile | undefined;

  /** With `onNoDisk`, a block that cannot be written is given up, as it can be fetched again. */
  constructor(place: PlacedBlock, budget: MemoryBudget, writer: SpillWriter, onNoDisk?: () => void) {
    super(
      budget,
      Object.values(place).reduce((sum, column) => sum + bytesAt(column), 0),
    );
    this.place = place;
    this.#writer = writer;
    this.#onNoDisk = onNoDisk;
  }

  get residentBytes(): number {
    return this.#file ? 0 : this.size;
  }

  column(name: string): Column {
    return columnAt(this.place[name]);
  }

  /** For a block that was placed in this file from the start. */
  share(file: SpillFile): void {
    file.retain();
    this.#file = file;
  }

  evict(): void {
    if (!this.spill()) this.#onNoDisk?.();
  }

  /** Returns whether it is on disk now. */
  spill(): boolean {
    const block = blockAt(this.place);
    try {
      const { file, position } = this.#writer.append(Object.values(block));
      [this.#file, this.place] = [file, placesOnDisk(block, file.fd, position)];
    } catch (error) {
      if (this.#onNoDisk) return false;
      throw error;
    }
    this.budget.drop(this);
    return true;
  }

  protected free(): void {
    this.budget.drop(this, false);
    this.budget.noteGarbage(this.residentBytes);
    this.#file?.release();
    this.place = {};
  }
}
