import { IdDictionary } from './id-dictionary.ts';

/**
 * Replaces ids, which must not be negative, by their dense indices, and gives the dictionary.
 *
 * An id's index is the number of distinct ids below it, which a bitmap gives with no sort and no branch. One
 * bitmap of all integers would be mostly empty, so a first one marks the runs of 32 that hold any id, and a
 * second covers only those runs. With the ids 5, 7 and 100, runs 0 and 3 are held, and the second bitmap has
 * the bits 5, 7 and 32 + 4.
 */
export function encodeIntegers(ids: Int32Array): IdDictionary {
  const runs = bitmap((upperBound(ids) >> 5) + 1);
  mark(ids, 5, runs);
  const heldRuns = countMembers(runs);
  const held = bitmap(heldRuns.length * 32);
  closeGaps(ids, runs);
  mark(ids, 0, held);
  const sorted = countMembers(held).map((key) => (heldRuns[key >> 5] << 5) | (key & 31));
  replaceByRanks(ids, held);
  return toDictionary(sorted);
}

/** Each word of 32 bits is followed by the number of members before it, once `countMembers` has run. */
function bitmap(size: number): Int32Array {
  return new Int32Array(Math.ceil(size / 32) * 2);
}

function rankOf(bits: Int32Array, member: number): number {
  const at = (member >> 5) * 2;
  return bits[at + 1] + countBits(bits[at] & ~(-1 << member));
}

function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** Fills in the counts, and gives the members in order. */
function countMembers(bits: Int32Array): Int32Array {
  let count = 0;
  for (let at = 0; at < bits.length; at += 2) {
    bits[at + 1] = count;
    count += countBits(bits[at]);
  }
  const members = new Int32Array(count);
  for (let at = 0, rank = 0; at < bits.length; at += 2) {
    for (let word = bits[at]; word !== 0; word &= word - 1)
      members[rank++] = at * 16 + 31 - Math.clz32(word & -word);
  }
  return members;
}

// Each pass over the rows has a function of its own, so that V8 compiles it once and keeps it.

function upperBound(ids: Int32Array): number {
  let bound = 0;
  for (let row = 0; row < ids.length; row++) bound |= ids[row];
  return bound;
}

function mark(ids: Int32Array, shift: number, bits: Int32Array): void {
  for (let row = 0; row < ids.length; row++) {
    const member = ids[row] >> shift;
    bits[(member >> 5) * 2] |= 1 << member;
  }
}

function closeGaps(ids: Int32Array, runs: Int32Array): void {
  for (let row = 0; row < ids.length; row++) ids[row] = (rankOf(runs, ids[row] >> 5) << 5) | (ids[row] & 31);
}

function replaceByRanks(keys: Int32Array, held: Int32Array): void {
  for (let row = 0; row < keys.length; row++) keys[row] = rankOf(held, keys[row]);
}

function toDictionary(sorted: Int32Array): IdDictionary {
  const offsets = new Int32Array(sorted.length + 1);
  const bytes = new Uint8Array(sorted.length * String(sorted.at(-1)).length);
  for (let index = 0, digits = 1, bound = 10; index < sorted.length; index++) {
    for (; sorted[index] >= bound; bound *= 10) digits++;
    const start = offsets[index];
    offsets[index + 1] = start + digits;
    for (let at = start + digits - 1, rest = sorted[index]; at >= start; at--, rest = (rest / 10) | 0) {
      bytes[at] = 48 + (rest % 10);
    }
  }
  return new IdDictionary(offsets, bytes.slice(0, offsets[sorted.length]));
}
