import type { MemoryBudget, Resident } from '@halfstep/resources';

/** Something in a local store. While a task has it pinned, it neither moves nor goes. */
export abstract class Held implements Resident {
  abstract readonly worth: Resident['worth'];
  protected readonly budget: MemoryBudget;
  protected readonly size: number;
  #pins = 0;
  #isDeleted = false;

  constructor(budget: MemoryBudget, size: number) {
    this.budget = budget;
    this.size = size;
  }

  get isPinned(): boolean {
    return this.#pins > 0;
  }

  get bytes(): number {
    return this.isPinned ? 0 : this.size;
  }

  /** Returns the function that ends the pin. */
  pin(): () => void {
    this.#pins++;
    return () => {
      if (--this.#pins === 0 && this.#isDeleted) this.free();
    };
  }

  delete(): void {
    this.#isDeleted = true;
    if (!this.isPinned) this.free();
  }

  abstract get residentBytes(): number;
  abstract evict(): void;
  protected abstract free(): void;
}
