import { checkArray, checkIndex, countRows } from '../checks.ts';

export function dots(
  left: Float32Array,
  leftRows: Int32Array,
  right: Float32Array,
  rightRows: Int32Array,
  rank: number,
): Float32Array {
  const leftCount = countRows('left', left, rank);
  const rightCount = countRows('right', right, rank);
  checkArray('leftRows', leftRows, Int32Array);
  checkArray('rightRows', rightRows, Int32Array, leftRows.length);
  const products = new Float32Array(leftRows.length).fill(NaN);
  for (let pair = 0; pair < products.length; pair++) {
    checkIndex('leftRows', leftRows, pair, -1, leftCount - 1);
    checkIndex('rightRows', rightRows, pair, -1, rightCount - 1);
    const leftStart = leftRows[pair] * rank;
    const rightStart = rightRows[pair] * rank;
    if (leftStart < 0 || rightStart < 0) continue;
    let sum = 0;
    for (let d = 0; d < rank; d++) {
      sum = Math.fround(sum + Math.fround(left[leftStart + d] * right[rightStart + d]));
    }
    products[pair] = sum;
  }
  return products;
}
