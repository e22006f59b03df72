import { counted, formatNumber, quoteValue } from '@halfstep/errors';
import type { PagedArray } from '@halfstep/resources';
import type { Model } from './model.ts';

/** A float32 has 24 bits of precision, so a number vanishes when it is added to one 2²⁴ times its size. */
const PRECISION_BITS = 24;
const EXPONENT_OF_ONE = 127;

type Rated = Pick<Model, 'history' | 'users' | 'items'>;

/** The median size of the ratings other than 0, rounded down to a power of two. It is 0 if there are none. */
export function usualRatingSize(values: PagedArray<Float32Array>): number {
  const median = medianExponent(countExponents(values));
  return median < 0 ? 0 : 2 ** (median - EXPONENT_OF_ONE);
}

/**
 * Sentences that name the largest of any ratings beside which the others vanish, and say how to be rid of them.
 * It looks for a gap above the median that is wider than float32's precision. A heavy tail, as of play counts,
 * has none, and so the largest of a wide range is not taken for a slip.
 */
export function findOutsizeRatings(rated: Rated): string | undefined {
  const counts = countExponents(rated.history.values);
  let below = medianExponent(counts);
  for (let exponent = below + 1; below >= 0 && exponent < counts.length; exponent++) {
    if (counts[exponent] === 0) continue;
    // Beside ratings that are all but 0, a rating of 1 is not at fault.
    if (exponent - Math.max(below, EXPONENT_OF_ONE) >= PRECISION_BITS)
      return describeOutsize(rated, 2 ** (exponent - EXPONENT_OF_ONE));
    below = exponent;
  }
  return undefined;
}

function countExponents(values: PagedArray<Float32Array>): Float64Array {
  const counts = new Float64Array(256);
  for (const slice of values.slices()) addExponents(slice, counts);
  return counts;
}

function addExponents({ buffer, byteOffset, length }: Float32Array, counts: Float64Array): void {
  const bits = new Int32Array(buffer, byteOffset, length);
  for (let at = 0; at < length; at++) if (bits[at] << 1 !== 0) counts[(bits[at] >> 23) & 255]++;
}

function medianExponent(counts: Float64Array): number {
  let rest = counts.reduce((sum, count) => sum + count, 0) / 2;
  return rest === 0 ? -1 : counts.findIndex((count) => (rest -= count) <= 0);
}

function describeOutsize({ history, users, items }: Rated, least: number): string {
  let worst = { user: 0, item: 0, rating: 0 };
  let [above, below, ordinary] = [0, 0, 0];
  for (const { offsets, columns, values, firstRow } of history.blocks()) {
    for (let row = 0; row + 1 < offsets.length; row++) {
      for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
        const rating = values[entry];
        if (rating >= least) above++;
        else if (rating <= -least) below++;
        else ordinary = Math.max(ordinary, Math.abs(rating));
        if (Math.abs(rating) > Math.abs(worst.rating))
          worst = { user: firstRow + row, item: columns[entry], rating };
      }
    }
  }
  const others = above + below - 1;
  const bound = 10 ** Math.max(Math.ceil(Math.log10(ordinary)), 0);
  const limits = [
    ...(above > 0 ? [`--max-rating ${bound} (clean.maxRating)`] : []),
    ...(below > 0 ? [`--min-rating=-${bound} (clean.minRating)`] : []),
  ];
  const [user, item] = [users.ids.id(worst.user), items.ids.id(worst.item)].map(quoteValue);
  const rest = others > 0 ? `and with ${counted(others, 'other')} it dwarfs` : 'which dwarfs';
  const finding = `User ${user} gave item ${item} a rating of ${formatRating(worst.rating)}, ${rest} the rest: none of those is beyond ${formatRating(ordinary)}.`;
  return `${finding} Correct ${others > 0 ? 'those ratings, or drop them' : 'that rating, or drop it'} with ${limits.join(' and ')}.`;
}

/** A float32 as it was most likely written: `1e+30`, and not `1.0000000150474662e+30`. */
export function formatRating(rating: number): string {
  const written = Number(rating.toPrecision(7));
  if (Math.abs(written) >= 1e9 && Number.isFinite(written)) return written.toExponential();
  return Number.isInteger(written) ? formatNumber(written) : String(written);
}
