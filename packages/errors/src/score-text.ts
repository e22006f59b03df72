import { formatNumber } from './wording.ts';

interface Range {
  readonly low: number;
  readonly high: number;
}

const MOST_DECIMALS = 8;

/** A score to the digits that its interval supports: the last is worth between a third and a thirtieth of its reach. */
export function formatScore(value: number, interval?: Range): string {
  const reach = interval ? (interval.high - interval.low) / 2 : 0;
  if (!(reach > 0) || Math.abs(value) >= 1e9) return formatNumber(value);
  const decimals = Math.min(Math.max(-Math.floor(Math.log10(reach / 3)), 0), MOST_DECIMALS);
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

/** `0.044 (0.021 to 0.078)`. Scores that are read side by side take their digits from one `like`, to keep their order. */
export function formatWithInterval(
  value: number,
  interval?: Range,
  like: Range | undefined = interval,
): string {
  const isBlurred = interval && formatScore(interval.low, like) === formatScore(interval.high, like);
  const text = (number: number): string => formatScore(number, isBlurred ? interval : like);
  return interval ? `${text(value)} (${text(interval.low)} to ${text(interval.high)})` : text(value);
}

/** `better by 0.021 (0.012 to 0.030)`, or `no clear difference`. Very few users give no difference to judge. */
export function formatDifference(
  difference: (Range & { readonly value: number; readonly verdict: string }) | undefined,
): string {
  if (!difference || difference.verdict === 'unclear') return 'no clear difference';
  const { value, low, high, verdict } = difference;
  const size = value > 0 ? { low, high } : { low: -high, high: -low };
  // A clear difference must not look as if its interval held 0.
  const like = Number(formatScore(size.low, size)) === 0 ? { low: 0, high: 6 * size.low } : size;
  return `${verdict} by ${formatWithInterval(Math.abs(value), size, like)}`;
}

/** What a metric's baseline is called in a table. */
export function baselineLabel(metric: string): string {
  return /^(rmse|mse|mae|r2)$/i.test(metric) ? 'mean rating' : 'most popular';
}
