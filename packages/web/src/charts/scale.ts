export type Range = readonly [number, number];

/** A loop, since spreading a long list into Math.min overflows the stack. */
export function extent(values: readonly number[]): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** A domain with no length maps to the middle. */
export function linear([low, high]: Range, [from, to]: Range): (value: number) => number {
  return (value) => from + (to - from) * (high > low ? (value - low) / (high - low) : 0.5);
}

/** About `count` round numbers, evenly spaced, from at or below the range to at or above it. */
export function roundTicks([low, high]: Range, count: number, leastStep = 0): number[] {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > size * 1e-6 ? 0 : size * 0.05 || 1;
  const rough = Math.max((high - low + 2 * margin) / count, leastStep);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const [first, last] = [Math.floor((low - margin) / step), Math.ceil((high + margin) / step)];
  return Array.from({ length: last - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(12)),
  );
}

/** With as many decimals as tell the ticks apart. */
export function tickText(tick: number, ticks: readonly number[]): string {
  const decimals = Math.min(Math.max(Math.ceil(-Math.log10(ticks[1] - ticks[0]) - 1e-6), 0), 12);
  return tick.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}
