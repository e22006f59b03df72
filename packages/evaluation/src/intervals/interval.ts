import type { Difference, Interval } from '../evaluation.ts';
import { subtract, type Estimate } from './estimate.ts';

export const NORMAL_QUANTILE = 1.959964;
/** Five users can all lean one way by chance, more often than 1 time in 20. */
const FEWEST_COMPARED = 6;
/** An error's interval ends this many times above it at most. That is as good as unbounded, and JSON has no infinity. */
const WIDEST_FACTOR = 1000;
/** Shifts below this share of the largest value in play are the rounding of sums, and no noise. */
const ROUNDING = 1e-12;

/** Undefined when too few users were scored to tell anything. */
export function intervalOf(estimate: Estimate): Interval | undefined {
  const { value, users, scale } = estimate;
  const { standardError, quantile } = noiseOf(estimate);
  if (scale === 'share') return shareInterval(estimate, standardError, quantile);
  const reach = quantile * standardError;
  if (!Number.isFinite(reach)) return undefined;
  if (scale === 'error') {
    const factor = value > 0 ? Math.min(Math.exp(reach / value), WIDEST_FACTOR) : 1;
    return { low: value / factor, high: value * factor, standardError, users };
  }
  const { least = -Infinity, most = Infinity } = scale;
  return { low: Math.max(value - reach, least), high: Math.min(value + reach, most), standardError, users };
}

/** How `first` compares with `second`, which was scored on the same users. Undefined if they are too few. */
export function differenceOf(
  first: Estimate,
  second: Estimate,
  better: 'higher' | 'lower',
): Difference | undefined {
  const difference = subtract(first, second);
  const interval = intervalOf(difference);
  if (!interval || difference.groups < FEWEST_COMPARED) return undefined;
  const rounding = ROUNDING * Math.max(Math.abs(first.value), Math.abs(second.value));
  const sign = interval.low > rounding ? 'higher' : interval.high < -rounding ? 'lower' : undefined;
  const verdict = sign === undefined ? 'unclear' : sign === better ? 'better' : 'worse';
  return { value: difference.value, ...interval, verdict };
}

/**
 * Where a few users make most of the noise, its size is itself uncertain. Satterthwaite's degrees of freedom
 * then widen the interval, as they would for a small sample.
 */
function noiseOf({ shifts, groups }: Estimate): { standardError: number; quantile: number } {
  let [sum, squares, fourths] = [0, 0, 0];
  for (const shift of shifts) {
    sum += shift;
    squares += shift ** 2;
    fourths += shift ** 4;
  }
  const variance = groups < 2 ? NaN : (Math.max(squares - sum ** 2 / groups, 0) * (groups - 1)) / groups;
  const spread = fourths - squares ** 2 / groups;
  const freedom = spread > 0 ? (2 * squares ** 2) / spread : Infinity;
  return { standardError: Math.sqrt(variance), quantile: studentQuantile(Math.min(freedom, groups - 1)) };
}

/**
 * Wilson's interval, for as many yes-or-no trials as would be this noisy (Korn and Graubard 1998). Most users
 * score 0, so a plain interval around the mean would be too short above it, and have no length with no hits.
 */
function shareInterval({ value, users }: Estimate, standardError: number, quantile: number): Interval {
  const share = Math.min(Math.max(value, 0), 1);
  const isNoisy = standardError > ROUNDING;
  const trials = isNoisy ? (share * (1 - share)) / standardError ** 2 : users;
  const pull = (isNoisy ? quantile : NORMAL_QUANTILE) ** 2 / trials;
  const centre = (share + pull / 2) / (1 + pull);
  const reach = Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4) / (1 + pull);
  return {
    low: Math.min(Math.max(centre - reach, 0), value),
    high: Math.max(Math.min(centre + reach, 1), value),
    standardError: standardError || 0,
    users,
  };
}

/** The 97.5% point of Student's t, by the Cornish–Fisher series, which is within 1% from 2 degrees on. */
function studentQuantile(freedom: number): number {
  if (freedom < 2) return 12.706;
  const z = NORMAL_QUANTILE;
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
    (79 * z ** 9 + 776 * z ** 7 + 1482 * z ** 5 - 1920 * z ** 3 - 945 * z) / 92160,
  ];
  return terms.reduce((sum, term, power) => sum + term / freedom ** (power + 1), z);
}
