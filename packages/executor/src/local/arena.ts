import type { Borrow } from '../contracts.ts';

const CACHE_LINE_BYTES = 64;

/**
 * One thread's short-lived arrays. Fresh memory for each task would cost more than many tasks do. What does not
 * fit is allocated for the one task.
 */
export class Arena {
  #buffer = new ArrayBuffer(0);
  #end = 0;

  readonly borrow: Borrow = (type, length) => {
    const start = this.#end;
    this.#end += Math.ceil((length * type.BYTES_PER_ELEMENT) / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
    return this.#end <= this.#buffer.byteLength ? new type(this.#buffer, start, length) : new type(length);
  };

  /** Takes back all that was lent. */
  reset(mostBytes = 0): void {
    const bytes = Math.floor(mostBytes);
    if (bytes !== this.#buffer.byteLength) this.#buffer = new ArrayBuffer(bytes);
    this.#end = 0;
  }
}
