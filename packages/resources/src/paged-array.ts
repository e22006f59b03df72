import { formatCount, InputError } from '@halfstep/errors';
import { firstAbove } from '@halfstep/kernel';
import { memoryBudget } from './limits.ts';
import { MB } from './memory-cap.ts';
import {
  copyValues,
  MAX_ARRAY_LENGTH,
  sharedArray,
  typeOfArray,
  type ArrayType,
  type NumberArray,
} from './typed-arrays.ts';

/** A stretch of a paged array, wherever it is kept. */
export interface Page<T extends NumberArray> {
  readonly length: number;
  /** Present while the page is in memory. */
  readonly values?: T;
  /** Present if all its values are this one. */
  readonly constant?: number;
  /** Fills `into` with the values from `start` on. */
  read(start: number, into: T): void;
}

/** Enough that a call costs nothing beside the copy, and little beside any cap. */
const SLICE_BYTES = 4 * MB;

/** An array of any length, whose pages may be in memory or on disk. Nobody changes what it returns. */
export class PagedArray<T extends NumberArray> {
  readonly type: ArrayType<T>;
  protected readonly pages: Page<T>[] = [];
  /** Where each page starts, and then the length. */
  readonly #starts: number[] = [0];

  constructor(type: ArrayType<T>, pages: Iterable<Page<T>> = []) {
    this.type = type;
    for (const page of pages) this.addPage(page);
  }

  static of<T extends NumberArray>(values: T): PagedArray<T> {
    const read = (start: number, into: T): void => copyValues(values, start, into);
    return new PagedArray(typeOfArray(values), [{ length: values.length, values, read }]);
  }

  static join<T extends NumberArray>(
    type: ArrayType<T>,
    parts: readonly PagedArray<NumberArray>[],
  ): PagedArray<T> {
    const pageOf = (part: PagedArray<NumberArray>): Page<T> => ({
      length: part.length,
      read: (start, into) => into.set(part.read(start, start + into.length)),
    });
    return new PagedArray(type, parts.map(pageOf));
  }

  get length(): number {
    return this.#starts[this.pages.length];
  }

  get byteLength(): number {
    return this.length * this.type.BYTES_PER_ELEMENT;
  }

  /** How much of it lies in scratch files. */
  get spilledBytes(): number {
    return 0;
  }

  /** The one value of the whole array, if it is known to have only one. */
  get constant(): number | undefined {
    const constant = this.pages.at(0)?.constant;
    return this.pages.every((page) => Object.is(page.constant, constant)) ? constant : undefined;
  }

  /** A view where one page in memory holds it all, and otherwise a copy, in shared memory if that is asked for. */
  read(start: number, end: number, isShared = false): T {
    const index = this.#pageAt(start);
    const [values, first] = [this.pages[index]?.values, this.#starts[index]];
    if (values && end <= this.#starts[index + 1]) return values.subarray(start - first, end - first) as T;
    const copy = isShared ? sharedArray(this.type, end - start) : new this.type(end - start);
    this.readInto(start, copy);
    return copy;
  }

  readInto(start: number, into: T): void {
    if (start < 0 || start + into.length > this.length)
      throw new RangeError(
        `Values ${start} to ${start + into.length} are not in an array of ${this.length}.`,
      );
    for (let index = this.#pageAt(start), done = 0; done < into.length; index++) {
      const from = start + done - this.#starts[index];
      const count = Math.min(this.pages[index].length - from, into.length - done);
      this.pages[index].read(from, count === into.length ? into : (into.subarray(done, done + count) as T));
      done += count;
    }
  }

  /** Where a read of at most `most` values is best ended: at the end of a page, which spares a copy. */
  sliceEnd(start: number, most: number = SLICE_BYTES / this.type.BYTES_PER_ELEMENT): number {
    const pageEnd = this.#starts[firstAbove(this.#starts, start + most) - 1];
    return pageEnd > start ? pageEnd : Math.min(start + most, this.length);
  }

  /** The whole array, a little at a time. */
  *slices(): Generator<T> {
    for (let start = 0, end; start < this.length; start = end) {
      end = this.sliceEnd(start);
      yield this.read(start, end);
      memoryBudget.tidy();
    }
  }

  /** Some of the values, which are read from this array when they are wanted. */
  range(start: number, end: number): PagedArray<T> {
    return new PagedArray(this.type, [
      { length: end - start, read: (from, into) => this.readInto(start + from, into) },
    ]);
  }

  /** Each value's entry in `table`, which is looked up when it is read. */
  through(table: T): PagedArray<T> {
    const read = (start: number, into: T): void => {
      this.readInto(start, into);
      for (let at = 0; at < into.length; at++) into[at] = table[into[at]];
    };
    return new PagedArray(this.type, [{ length: this.length, read }]);
  }

  /** For work that needs all of it at once. Past the cap it is refused, as `subject` and with `remedy`. */
  whole(subject: string, remedy?: string): T {
    memoryBudget.require(this.byteLength, subject, remedy);
    if (this.length > MAX_ARRAY_LENGTH)
      throw new InputError(
        'TOO_LARGE',
        `${subject} needs ${formatCount(this.length)} values at once, and the limit is ${formatCount(MAX_ARRAY_LENGTH)}. Use a smaller model.`,
      );
    if (this.byteLength > SLICE_BYTES && !this.inMemory) memoryBudget.clearFor(this.byteLength);
    return this.read(0, this.length);
  }

  /** The whole array, if one page in memory holds it. */
  get inMemory(): T | undefined {
    return this.pages.length === 1 ? this.pages[0].values : undefined;
  }

  /** Frees the memory and disk that it owns, if any. It is not read afterwards. */
  release(): void {}

  protected addPage(page: Page<T>): void {
    if (page.length === 0) return;
    this.#starts.push(this.length + page.length);
    this.pages.push(page);
  }

  #pageAt(position: number): number {
    return firstAbove(this.#starts, position, 1, this.pages.length) - 1;
  }
}
