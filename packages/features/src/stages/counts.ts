export function countValues<Value>(
  values: Iterable<Value | null>,
  counts = new Map<Value, number>(),
): Map<Value, number> {
  for (const value of values) if (value !== null) counts.set(value, (counts.get(value) ?? 0) + 1);
  return counts;
}

export function countTerms(lists: readonly (readonly string[] | null)[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const list of lists) countValues(list ?? [], counts);
  return counts;
}

/** Ties are in alphabetical order, so that the order of the rows does not matter. */
export function byCount(counts: ReadonlyMap<string, number>, first: 'commonest' | 'rarest'): string[] {
  const sign = first === 'commonest' ? -1 : 1;
  return [...counts].sort((a, b) => sign * (a[1] - b[1]) || (a[0] < b[0] ? -1 : 1)).map(([value]) => value);
}

export function indexOf(values: readonly string[]): Map<string, number> {
  return new Map(values.map((value, index) => [value, index]));
}
