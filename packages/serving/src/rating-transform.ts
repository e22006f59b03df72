import { parseHalfLife, parseInstant } from '@halfstep/interactions';
import { z } from 'zod';

/** The settings of `clean` that say what a row means, and the columns that it read them from. */
export const transformSchema = z.object({
  minRating: z.number().optional(),
  maxRating: z.number().optional(),
  eventWeights: z.record(z.string(), z.number()).optional(),
  unlistedEvents: z.enum(['error', 'drop']).optional(),
  logScale: z.boolean().optional(),
  halfLife: z.string().optional(),
  /** The moment that ages were measured from. */
  asOf: z.string().optional(),
  ratingCol: z.string().optional(),
  eventCol: z.string().optional(),
});
export type RatingTransform = z.output<typeof transformSchema>;

/** One event of a pair. Its rating has been multiplied by its event's weight. */
export interface WeightedEvent {
  readonly rating: number;
  /** In microseconds since 1970. Infinity stands for just now. */
  readonly time: number;
  /** Set if the rating is on the scale of the training ratings already, so that no log is taken of it. */
  readonly isFinal?: boolean;
}

/**
 * What cleaning and the rule for repeats would have made of a pair's events, step for step, so that the bits agree.
 * `stored` is what the model already has for the pair.
 */
export function ratingsOfPair(
  events: readonly WeightedEvent[],
  stored: readonly number[],
  { logScale, halfLife, asOf }: RatingTransform,
  duplicates: 'sum' | 'latest' | 'keep',
): number[] {
  const decayOf = decay(halfLife, asOf);
  const scaled = (event: WeightedEvent, total: number): number =>
    Math.fround(event.rating * (logScale && !event.isFinal ? shrink(total) : 1) * decayOf(event.time));
  if (duplicates === 'sum') {
    // The rows behind a stored sum are gone, so it counts as one row that would have given the same.
    const earlier = stored.map((rating) => ({
      rating: logScale ? unshrunk(rating) : rating,
      time: Infinity,
    }));
    const all = [...earlier, ...events];
    const total = sumInOrder(all.map(({ rating }) => rating));
    return [sumInOrder(all.map((event) => scaled(event, total)))];
  }
  const rows = events.map((event) => ({ time: event.time, rating: scaled(event, event.rating) }));
  if (duplicates === 'keep') return [...stored, ...rows.map(({ rating }) => rating)].sort(ascending);
  const isLater = (row: (typeof rows)[number], best: (typeof rows)[number]): boolean =>
    row.time > best.time || (row.time === best.time && (row.time === Infinity || row.rating > best.rating));
  return [rows.reduce((best, row) => (isLater(row, best) ? row : best)).rating];
}

/** An event that came after the model was trained counts in full, as its newest rows did. */
function decay(halfLife: string | undefined, asOf: string | undefined): (time: number) => number {
  if (halfLife === undefined || asOf === undefined) return () => 1;
  const [length, now] = [parseHalfLife(halfLife), Number(parseInstant('asOf', asOf))];
  return (time) => 0.5 ** (Math.max(now - time, 0) / length);
}

function shrink(value: number): number {
  const size = Math.abs(value);
  return size < 1e-8 ? 1 : Math.log(1 + size) / size;
}

function unshrunk(logged: number): number {
  return Math.sign(logged) * Math.expm1(Math.abs(logged));
}

function sumInOrder(values: readonly number[]): number {
  return values.toSorted(ascending).reduce((sum, value) => sum + value, 0);
}

function ascending(left: number, right: number): number {
  return left - right;
}
