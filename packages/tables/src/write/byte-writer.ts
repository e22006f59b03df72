const [MINUS, POINT, ZERO] = Buffer.from('-.0');
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const MAX_NUMBER_BYTES = 24;

/** Builds UTF-8 text in place: a string for each cell would cost several times as much. */
export class ByteWriter {
  #bytes = Buffer.allocUnsafe(1 << 16);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** Hands over a copy of what was written, and starts afresh. */
  take(): Buffer {
    const written = Buffer.from(this.#bytes.subarray(0, this.#length));
    this.#length = 0;
    return written;
  }

  copy(source: Uint8Array, from = 0, to = source.length): void {
    const bytes = this.#reserve(to - from);
    let length = this.#length;
    for (let index = from; index < to; index++) bytes[length++] = source[index];
    this.#length = length;
  }

  text(text: string): void {
    this.#length += this.#reserve(text.length * 3).write(text, this.#length);
  }

  int32(value: number): void {
    const bytes = this.#reserve(MAX_NUMBER_BYTES);
    if (value < 0) bytes[this.#length++] = MINUS;
    this.#decimal(Math.abs(value), 0);
  }

  /** The fewest digits that read back as this finite float32. */
  float32(value: number): void {
    const size = Math.abs(value);
    if (size < 1e-6 || size >= 1e6) return this.text(shortestBySearch(value));
    const bytes = this.#reserve(MAX_NUMBER_BYTES);
    if (value < 0) bytes[this.#length++] = MINUS;
    // Six digits always survive a float32, so a shorter form shows as trailing zeros among the first six.
    let places = 0;
    while (size * POWERS_OF_TEN[places] < 1e5) places++;
    let digits = Math.round(size * POWERS_OF_TEN[places]);
    while (Math.fround(digits / POWERS_OF_TEN[places]) !== size) {
      digits = Math.round(size * POWERS_OF_TEN[++places]);
    }
    for (; places > 0 && digits % 10 === 0; places--) digits /= 10;
    this.#decimal(digits, places);
  }

  /** Writes `digits` / 10^`places`, for `digits` below 2^32. */
  #decimal(digits: number, places: number): void {
    let count = places + 1;
    while (digits >= POWERS_OF_TEN[count]) count++;
    const bytes = this.#bytes;
    let at = (this.#length += places > 0 ? count + 1 : count);
    for (let written = 0, rest = digits >>> 0; written < count; written++) {
      if (written === places && places > 0) bytes[--at] = POINT;
      const higher = (rest / 10) >>> 0;
      bytes[--at] = ZERO + rest - higher * 10;
      rest = higher;
    }
  }

  #reserve(count: number): Buffer {
    if (this.#length + count > this.#bytes.length) {
      this.#bytes = Buffer.concat([this.#bytes], 2 * (this.#length + count));
    }
    return this.#bytes;
  }
}

function shortestBySearch(value: number): string {
  if (value === 0) return '0';
  for (let precision = 1; ; precision++) {
    const rounded = Number(value.toPrecision(precision));
    if (Math.fround(rounded) === value) return String(rounded);
  }
}
