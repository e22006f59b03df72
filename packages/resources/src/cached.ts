import { memoryBudget } from './limits.ts';
import { WORTH, type Resident } from './memory-budget.ts';

const forgotten = new FinalizationRegistry<Resident>((slot) => slot.evict());

/** A value that can be worked out again, and so is dropped when memory runs short or its owner goes. */
export class Cached<T> {
  readonly #slot: Resident & { bytes: number; value?: T } = newSlot();

  constructor() {
    forgotten.register(this, this.#slot);
  }

  get value(): T | undefined {
    return this.#slot.value;
  }

  set(value: T, bytes: number): T {
    memoryBudget.keep(Object.assign(this.#slot, { value, bytes }));
    return value;
  }
}

/** Made apart from its owner, so that the budget's hold on the slot does not keep the owner alive. */
function newSlot<T>(): Resident & { bytes: number; value?: T } {
  const slot = {
    worth: WORTH.copy,
    bytes: 0,
    value: undefined as T | undefined,
    evict(): void {
      slot.value = undefined;
      memoryBudget.drop(slot);
    },
  };
  return slot;
}
