import { murmur3 } from '@halfstep/kernel';

export type SparkLine = 'spark' | 'spark2';

/** Spark's XORShiftRandom with java.util.Random's derived draws, bit for bit. */
export class SparkRandom {
  #high: number;
  #low: number;
  #keptGaussian: number | undefined;

  constructor(seed: bigint, line: SparkLine) {
    // Before 3.0 the seed was hashed in a buffer of 64 bytes where 64 bits were meant.
    const bytes = Buffer.alloc(line === 'spark2' ? 64 : 8);
    bytes.writeBigInt64BE(BigInt.asIntN(64, seed));
    this.#low = murmur3(bytes, 0x3c074a61);
    this.#high = murmur3(bytes, this.#low);
  }

  nextLong(): bigint {
    return BigInt.asIntN(64, (BigInt(this.#step()) << 32n) + BigInt(this.#step()));
  }

  nextGaussian(): number {
    const kept = this.#keptGaussian;
    this.#keptGaussian = undefined;
    if (kept !== undefined) return kept;
    for (;;) {
      const [u, v] = [2 * this.#nextDouble() - 1, 2 * this.#nextDouble() - 1];
      const square = u * u + v * v;
      if (square === 0 || square >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.#keptGaussian = v * scale;
      return u * scale;
    }
  }

  #nextDouble(): number {
    return ((this.#step() & (2 ** 26 - 1)) * 2 ** 27 + (this.#step() & (2 ** 27 - 1))) / 2 ** 53;
  }

  /** Xors the 64-bit state with itself shifted by 21, −35 and 4, and gives its low half. */
  #step(): number {
    const high = this.#high ^ ((this.#high << 21) | (this.#low >>> 11));
    const low = this.#low ^ (this.#low << 21) ^ (high >>> 3);
    this.#high = high ^ ((high << 4) | (low >>> 28));
    this.#low = low ^ (low << 4);
    return this.#low;
  }
}

/** Scala's `byteswap64`, which multiplies before and after the swap. */
export function byteswap64(value: bigint): bigint {
  const multiplier = 0x9e3775cd9e3775cdn;
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt.asIntN(64, value * multiplier));
  return BigInt.asIntN(64, bytes.readBigInt64LE() * multiplier);
}
