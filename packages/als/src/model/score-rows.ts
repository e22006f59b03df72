import { loadKernel } from '@halfstep/kernel';
import { memoryBudget, type PagedMatrix } from '@halfstep/resources';

/** The dot product of each pair of rows. Row −1 gives NaN. */
export function scoreRows(
  users: PagedMatrix,
  userRows: Int32Array,
  items: PagedMatrix,
  itemRows: Int32Array,
): Float32Array {
  const [scores, { width }] = [new Float32Array(userRows.length), users];
  // Each pair may need two rows to be read from disk.
  const step = Math.ceil(memoryBudget.workRoom / (16 * width));
  for (let start = 0; start < userRows.length; start += step) {
    const left = users.locate(userRows.subarray(start, start + step));
    const right = items.locate(itemRows.subarray(start, start + step));
    scores.set(loadKernel().dots(left.values, left.rows, right.values, right.rows, width), start);
    memoryBudget.tidy();
  }
  return scores;
}
