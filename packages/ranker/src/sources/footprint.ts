import { MAX_WHOLE_ENTRIES, type FactorModel } from '@halfstep/model';
import { SOURCE_NAMES } from './names.ts';

/** What the sources' sizes follow from. */
export interface SourceSizes {
  readonly ratings: number;
  readonly users: number;
  readonly items: number;
  readonly width: number;
}

export function sizesOf({ history, users, width }: FactorModel, items: number): SourceSizes {
  return { ratings: history.entryCount, users: users.ids.size, items, width };
}

/** Each liked pair's item, and the copies that turn the pairs by user into pairs by item. */
const PAIR_BYTES = 10;
/** A walk keeps each pair by item, with a weight in each direction. */
const WALK_BYTES = 12;
/** Each id with its counts and its place in the rankings, for the two fits that a ranker needs. */
const ID_BYTES = 160;
const WALKS: readonly string[] = ['cooccurrence', 'similarUsers'];

/** The memory that a ranker holds with these sources. Those that rank all users alike add next to none. */
export function sourceBytes(
  sources: readonly string[],
  { ratings, users, items, width }: SourceSizes,
): number {
  const walks = sources.filter((name) => WALKS.includes(name)).length;
  const hasOwn = sources.some((name) => !(SOURCE_NAMES as readonly string[]).includes(name));
  if ((walks > 0 || hasOwn) && ratings > MAX_WHOLE_ENTRIES) return Infinity;
  const factors = 4 * items * width;
  return (
    ID_BYTES * (users + items) +
    (walks > 0 || hasOwn ? PAIR_BYTES * ratings : 0) +
    walks * (WALK_BYTES * ratings + 16 * (users + items)) +
    (sources.includes('als') ? 2 * factors : hasOwn ? factors : 0)
  );
}

/** The sources that fit into `room` together, the smallest first, in their given order. Popularity always does. */
export function sourcesThatFit(sources: readonly string[], sizes: SourceSizes, room: number): string[] {
  const kept: string[] = [];
  const alone = (name: string): number => Math.min(sourceBytes([name], sizes), Number.MAX_VALUE);
  for (const name of sources.toSorted((left, right) => alone(left) - alone(right)))
    if (sourceBytes([...kept, name], sizes) <= Math.max(room, sourceBytes([], sizes))) kept.push(name);
  return kept.length > 0 ? sources.filter((name) => kept.includes(name)) : ['popularity'];
}
