export const SLOT_COUNT = 16_384;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  return crc;
});

function withByte(crc: number, byte: number): number {
  return ((crc << 8) & 0xffff) ^ CRC_TABLE[(crc >> 8) ^ byte];
}

/** A key's slot in a Redis Cluster: the CRC-16 of its hash tag, or of all of it if it has none. */
export function slotOf(key: string): number {
  const open = key.indexOf('{');
  const close = open < 0 ? -1 : key.indexOf('}', open);
  const hashed = close > open + 1 ? key.slice(open + 1, close) : key;
  return Buffer.from(hashed).reduce(withByte, 0) % SLOT_COUNT;
}

const TAG_LETTERS = Buffer.from('0123456789abcdefghijklmnopqrstuvwxyz');
const TAG_LENGTH = 4;
/** For each slot, a tag as a number in base 36, plus one. */
let tags: Int32Array | undefined;

function findTags(): Int32Array {
  const found = new Int32Array(SLOT_COUNT);
  let missing = SLOT_COUNT;
  const extend = (crc: number, number: number, letters: number): void => {
    for (let digit = 0; digit < TAG_LETTERS.length && missing > 0; digit++) {
      const [next, longer] = [withByte(crc, TAG_LETTERS[digit]), number * TAG_LETTERS.length + digit];
      if (letters > 1) extend(next, longer, letters - 1);
      else if (found[next % SLOT_COUNT] === 0)
        [found[next % SLOT_COUNT], missing] = [longer + 1, missing - 1];
    }
  };
  extend(0, 0, TAG_LENGTH);
  return found;
}

/** A hash tag, with its braces, that puts a key into this slot. */
export function tagOf(slot: number): string {
  tags ??= findTags();
  return `{${(tags[slot] - 1).toString(TAG_LETTERS.length).padStart(TAG_LENGTH, '0')}}`;
}

/** It is odd, so its multiples visit every slot. Its share of the slots has only 1s and 2s in its continued fraction, like the golden ratio, so they never bunch. */
const STRIDE = 10_155;

/**
 * The tag of the nth key of a series. Any run of a series falls almost equally on any number of shards. Hashing
 * would give the busiest shard twice its share of a few dozen keys, and everyone would wait for that shard.
 */
export function spreadingTag(position: number): string {
  return tagOf(((position % SLOT_COUNT) * STRIDE) % SLOT_COUNT);
}
