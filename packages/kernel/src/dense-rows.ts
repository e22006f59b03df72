export function selectDenseRows(values: Float32Array, width: number, rows: Int32Array): Float32Array {
  const chosen = new Float32Array(rows.length * width);
  rows.forEach((row, place) => chosen.set(values.subarray(row * width, (row + 1) * width), place * width));
  return chosen;
}

export function allRows(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

/** Summed left to right in float64, over the first `length` values. */
export function dot(left: ArrayLike<number>, right: ArrayLike<number>, length = left.length): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += left[at] * right[at];
  return sum;
}
