import { constantOf } from '@halfstep/kernel';
import { readAt } from './file-io.ts';
import { memoryBudget } from './limits.ts';
import { WORTH, type Resident } from './memory-budget.ts';
import { PagedArray, type Page } from './paged-array.ts';
import { SpillWriter, type Extent } from './spill-file.ts';
import { copyValues, type ArrayType, type NumberArray } from './typed-arrays.ts';

/** A spool that nobody released, such as that of a model which a library user has dropped, is released here. */
const forgotten = new FinalizationRegistry<readonly SpooledPage<NumberArray>[]>((pages) => {
  for (const page of pages) page.release();
});

/** A paged array that grows at its end. Its pages stay in memory while there is room, and otherwise go to disk. */
export class Spool<T extends NumberArray> extends PagedArray<T> {
  readonly #writer: SpillWriter;
  readonly #own: SpooledPage<T>[] = [];

  constructor(type: ArrayType<T>, purpose: string) {
    super(type);
    this.#writer = new SpillWriter(purpose);
    forgotten.register(this, this.#own);
  }

  override get spilledBytes(): number {
    return this.#own.reduce((sum, { values, bytes }) => sum + (values ? 0 : bytes), 0);
  }

  /** Takes the array over. Values that are all equal take no room at all. */
  append(values: T): void {
    const constant = constantOf(values);
    if (values.length === 0) return;
    if (constant !== undefined) return this.appendConstant(constant, values.length);
    const page = new SpooledPage(values, this.#writer);
    this.#own.push(page);
    this.addPage(page);
    memoryBudget.keep(page);
    // Pages are read only once or twice, so they leave room for the blocks that are made from them.
    if (!memoryBudget.hasRoom(memoryBudget.workRoom)) page.evict();
  }

  appendConstant(constant: number, length: number): void {
    this.addPage({ length, constant, read: (_, into) => void into.fill(constant) });
  }

  /** Hands over each page for the caller to change or keep. The spool is spent afterwards. */
  *drain(): Generator<T> {
    let start = 0;
    for (const page of this.pages) {
      const values = this.read(start, (start += page.length), true);
      if (page instanceof SpooledPage) page.release(false);
      yield values;
    }
  }

  override release(): void {
    for (const page of this.#own) page.release();
  }
}

class SpooledPage<T extends NumberArray> implements Page<T>, Resident {
  readonly worth = WORTH.page;
  readonly length: number;
  readonly bytes: number;
  values: T | undefined;
  readonly #writer: SpillWriter;
  #extent: Extent | undefined;

  constructor(values: T, writer: SpillWriter) {
    this.values = values;
    this.length = values.length;
    this.bytes = values.byteLength;
    this.#writer = writer;
  }

  read(start: number, into: T): void {
    if (this.values) return copyValues(this.values, start, into);
    if (!this.#extent) throw new Error('A spool was read after it was released.');
    readAt(this.#extent.file.fd, this.#extent.position + start * into.BYTES_PER_ELEMENT, into);
  }

  evict(): void {
    if (this.values) this.#extent = this.#writer.append([this.values]);
    this.values = undefined;
    memoryBudget.drop(this);
  }

  release(isGarbage = true): void {
    memoryBudget.drop(this, isGarbage);
    this.#extent?.file.release();
    this.values = this.#extent = undefined;
  }
}
