import { RankedSet } from '@halfstep/kernel';
import { MB, memoryBudget, Spool } from '@halfstep/resources';
import { IdDictionary } from './id-dictionary.ts';

export interface NumberedIds {
  readonly dictionary: IdDictionary;
  /** Each row's index in the dictionary. */
  readonly rows: Spool<Int32Array>;
}

/** Awaited after each few rows of a pass, with their number. */
export type Pause = (rows: number) => Promise<void>;

export const NUMBERING_PASSES = 2;
const RUN_BITS = 5;
/** Beyond this, a plain bitmap is worth its memory only to many rows. */
const MAX_PLAIN_BYTES = 8 * MB;

/**
 * Replaces ids, which must not be negative, by their dense indices. None is above `bound`. `ids` is spent afterwards.
 *
 * An id's index is the number of distinct ids below it, which a bitmap gives with no sort and no branch. One
 * bitmap of large ids would be mostly empty, so there a first one marks the runs of 32 that hold any id, and a
 * second covers only those runs. With the ids 5, 7 and 100, runs 0 and 3 are held, and the second bitmap has
 * the bits 5, 7 and 32 + 4.
 */
export async function encodeIntegers(
  ids: Spool<Int32Array>,
  bound: number,
  pause?: Pause,
): Promise<NumberedIds> {
  const pass = async (visit: (some: Int32Array) => void): Promise<void> => {
    for (const some of ids.slices()) {
      visit(some);
      await pause?.(some.length);
    }
  };
  // A set takes two bits for each number.
  if (bound / 4 < Math.min(memoryBudget.workRoom / 4, MAX_PLAIN_BYTES + ids.length / 4)) {
    const held = new RankedSet(bound);
    await pass((some) => held.add(some));
    return {
      dictionary: toDictionary(held.members()),
      rows: await rewrite(ids, pause, (some) => held.rank(some, some)),
    };
  }
  const runs = new RankedSet(bound >> RUN_BITS);
  await pass((some) => runs.add(some, RUN_BITS));
  const heldRuns = runs.members();
  const held = new RankedSet(heldRuns.length * 2 ** RUN_BITS);
  const gapless = await rewrite(ids, pause, (some) => {
    runs.rank(some, some, RUN_BITS);
    held.add(some);
  });
  const sorted = held.members().map((key) => (heldRuns[key >> RUN_BITS] << RUN_BITS) | (key & 31));
  return {
    dictionary: toDictionary(sorted),
    rows: await rewrite(gapless, pause && (() => pause(0)), (some) => held.rank(some, some)),
  };
}

export function upperBound(ids: Int32Array, earlier: number): number {
  let bound = earlier;
  for (let row = 0; row < ids.length; row++) bound |= ids[row];
  return bound;
}

async function rewrite(
  from: Spool<Int32Array>,
  pause: Pause | undefined,
  change: (values: Int32Array) => void,
): Promise<Spool<Int32Array>> {
  const to = new Spool<Int32Array>(Int32Array, 'ids');
  for (const values of from.drain()) {
    change(values);
    to.append(values);
    await pause?.(values.length);
  }
  return to;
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
