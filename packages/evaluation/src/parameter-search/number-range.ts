import type { NumberRange } from './search-space.ts';

/** Where a value lies in its range: 0 at `min`, 1 at `max`. */
export function shareOf({ min, max, log }: NumberRange, value: number): number {
  if (min === max) return 0;
  return log ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
}

/** The value at a share of the range, rounded by under a hundredth of the range to a number fit to be retyped. */
export function valueAt({ min, max, log, integer }: NumberRange, share: number): number {
  if (share <= 0 || min === max) return min;
  if (share >= 1) return max;
  const exact = log ? min * (max / min) ** share : min + (max - min) * share;
  const slope = log ? exact * Math.log(max / min) : max - min;
  const power = Math.max(Math.floor(Math.log10(slope / 100)), integer ? 0 : -Infinity);
  const rounded = Number(`${Math.round(exact / 10 ** power)}e${power}`);
  return Math.min(Math.max(rounded, min), max);
}
