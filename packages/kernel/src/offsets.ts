/** Turns counts held at `offsets[row + 1]` into offsets, in place. */
export function accumulate<Offsets extends Int32Array | Float64Array>(offsets: Offsets): Offsets {
  for (let row = 1; row < offsets.length; row++) offsets[row] += offsets[row - 1];
  return offsets;
}

/** Where each key's entries start once `keys` is sorted. */
export function offsetsOf(keys: Int32Array, keyCount: number): Int32Array {
  const offsets = new Int32Array(keyCount + 1);
  for (let entry = 0; entry < keys.length; entry++) offsets[keys[entry] + 1]++;
  return accumulate(offsets);
}

export function rowLengths(offsets: Int32Array): Int32Array {
  return offsets.subarray(1).map((end, row) => end - offsets[row]);
}

/** How many bits tell this many values apart. */
export function bitsOf(count: number): number {
  return 32 - Math.clz32(count - 1);
}
