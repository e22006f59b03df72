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

/** Ticks that keep a baseline clear of the chart's edges, where it would pass for an axis. */
export function ticksAround(values: readonly number[], baselines: readonly number[]): number[] {
  const [low, high] = extent([...values, ...baselines]);
  const room = (high - low) / 10;
  const clear = baselines.flatMap((value) => [Math.max(value - room, low < 0 ? -Infinity : 0), value + room]);
  return roundTicks(extent([low, high, ...clear]), baselines.length > 0 ? 5 : 4);
}

/** Of rising places, the last and those before it that keep a gap between them. */
export function spacedOut(places: readonly number[], gap: number): Set<number> {
  const kept = new Set<number>();
  let next = Infinity;
  for (const place of places.toReversed()) {
    if (next - place < gap) continue;
    kept.add(place);
    next = place;
  }
  return kept;
}

/** With as many decimals as tell the ticks apart. */
export function tickText(tick: number, ticks: readonly number[]): string {
  const decimals = Math.min(Math.max(Math.ceil(-Math.log10(ticks[1] - ticks[0]) - 1e-6), 0), 12);
  return tick.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}
