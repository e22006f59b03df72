/** Values that are all equal are kept as one, which halves a block of implicit ratings. */
export function compactValues(values: Float32Array): Float32Array {
  return constantOf(values) === undefined ? values : values.slice(0, 1);
}

/** The inverse of `compactValues`. */
export function expandValues(
  values: Float32Array,
  count: number,
  allocate: (type: Float32ArrayConstructor, length: number) => Float32Array,
): Float32Array {
  return values.length === count ? values : allocate(Float32Array, count).fill(values[0]);
}

/** The one value of an array whose values are all equal. */
export function constantOf(values: ArrayLike<number>): number | undefined {
  const first = values[0];
  for (let at = 1; at < values.length; at++) if (!Object.is(values[at], first)) return undefined;
  return first;
}
