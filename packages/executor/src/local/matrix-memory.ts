import { prepareForGathers } from '@halfstep/kernel';
import { MAX_ARRAY_LENGTH, WORTH, type Claim, type MemoryBudget, type Resident } from '@halfstep/resources';

const CACHE_LINE_BYTES = 64;
/** An iterative job typically replaces two matrices in turn, so two spares are enough. */
const MAX_SPARES = 2;
/** So small a matrix is not worth a file, whatever else is in memory. */
const SMALL_BYTES = 64 * 1024;

type Spare = Resident & { readonly values: Float32Array };

/** Hands out shared memory for matrices, aligned and prepared for reading their rows in random order. */
export class MatrixMemory {
  readonly #budget: MemoryBudget;
  /** Deleted matrices, kept for reuse, since fresh memory is slow to touch. */
  readonly #spares = new Set<Spare>();
  #isClosed = false;

  constructor(budget: MemoryBudget) {
    this.#budget = budget;
  }

  /** Gives nothing if there is no room. A claim covers memory that is still untouched. */
  async take(length: number): Promise<{ values: Float32Array; claim?: Claim } | undefined> {
    const spare = [...this.#spares].find(({ values }) => values.length === length);
    if (spare) {
      this.#spares.delete(spare);
      this.#budget.drop(spare, false);
      return { values: spare.values };
    }
    if (length > MAX_ARRAY_LENGTH) return undefined;
    const claim = await this.#budget.tryClaim(4 * length);
    if (!claim && 4 * length > SMALL_BYTES) return undefined;
    const buffer = new SharedArrayBuffer(4 * length + CACHE_LINE_BYTES);
    const byteOffset = prepareForGathers(new Float32Array(buffer, 0, length));
    return { values: new Float32Array(buffer, byteOffset, length), claim };
  }

  giveBack(values: Float32Array): void {
    if (this.#isClosed) return this.#budget.noteGarbage(values.byteLength);
    const spare: Spare = {
      values,
      worth: WORTH.copy,
      bytes: values.byteLength,
      evict: () => this.#forget(spare),
    };
    this.#spares.add(spare);
    this.#budget.keep(spare);
    const [oldest] = this.#spares;
    if (this.#spares.size > MAX_SPARES) this.#forget(oldest);
  }

  close(): void {
    this.#isClosed = true;
    for (const spare of this.#spares) this.#forget(spare);
  }

  #forget(spare: Spare): void {
    this.#spares.delete(spare);
    this.#budget.drop(spare);
  }
}
