/** A set of whole numbers from 0 that gives each member's rank, the number of members below it, with no sort. */
export class RankedSet {
  /** Each word of 32 bits is followed by the number of members before it, once `members` has run. */
  readonly #bits: Int32Array;
  #bound = 0;

  /** Room can be generous, as the system gives no memory to pages that are never written. */
  constructor(room: number) {
    this.#bits = new Int32Array((Math.floor(room / 32) + 1) * 2);
  }

  /** Adds each value, less its lowest `shift` bits. */
  add(values: Int32Array, shift = 0): this {
    const bits = this.#bits;
    let bound = this.#bound;
    for (let at = 0; at < values.length; at++) {
      const member = values[at] >> shift;
      bits[(member >> 5) * 2] |= 1 << member;
      bound |= member;
    }
    this.#bound = bound;
    return this;
  }

  /** In order. Call it after the last `add`, and before `rank`. */
  members(): Int32Array {
    const bits = this.#bits;
    const end = Math.min(((this.#bound >> 5) + 1) * 2, bits.length);
    let count = 0;
    for (let at = 0; at < end; at += 2) {
      if (bits[at] !== 0) bits[at + 1] = count;
      count += countBits(bits[at]);
    }
    const members = new Int32Array(count);
    for (let at = 0, rank = 0; at < end; at += 2) {
      for (let word = bits[at]; word !== 0; word &= word - 1)
        members[rank++] = at * 16 + 31 - Math.clz32(word & -word);
    }
    return members;
  }

  /** Writes each member's rank to `into`. With a `shift`, the rank is of the upper bits, and the rest stay. */
  rank(values: Int32Array, into: Int32Array, shift = 0): void {
    const [bits, mask] = [this.#bits, (1 << shift) - 1];
    for (let at = 0; at < values.length; at++) {
      const member = values[at] >> shift;
      const word = (member >> 5) * 2;
      into[at] = ((bits[word + 1] + countBits(bits[word] & ~(-1 << member))) << shift) | (values[at] & mask);
    }
  }
}

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
