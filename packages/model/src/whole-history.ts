import type { SparseRows } from '@halfstep/kernel';
import { memoryBudget, sharedArray, type PagedRows, type RowBlock } from '@halfstep/resources';

/** The entries that `choose` takes from each block, all in memory. The caller has checked that they fit. */
export function wholeEntries(history: PagedRows, choose: (rows: RowBlock) => SparseRows): SparseRows {
  if (history.entryCount > MAX_WHOLE_ENTRIES) throw new RangeError('A history is too long to be held whole.');
  memoryBudget.clearFor(4 * history.entryCount);
  const [offsets, columns] = [
    sharedArray(Int32Array, history.rowCount + 1),
    sharedArray(Int32Array, history.entryCount),
  ];
  for (const block of history.blocks()) {
    const [chosen, start] = [choose(block), offsets[block.firstRow]];
    columns.set(chosen.columns, start);
    chosen.offsets.forEach((offset, row) => (offsets[block.firstRow + row] = start + offset));
  }
  return { offsets, columns: columns.subarray(0, offsets[history.rowCount]) };
}

/** The most entries that `SparseRows` can count. */
export const MAX_WHOLE_ENTRIES = 2 ** 31 - 1;

/** For each of some distinct items, the users who have it in their history, ascending. It takes one pass. */
export function usersOfItems(history: PagedRows, items: Int32Array, counts: Int32Array): SparseRows {
  const [placeOf, offsets] = [new Int32Array(counts.length).fill(-1), new Int32Array(items.length + 1)];
  items.forEach((item, place) => {
    placeOf[item] = place;
    offsets[place + 1] = offsets[place] + counts[item];
  });
  const [next, users] = [offsets.slice(), new Int32Array(offsets[items.length])];
  for (const { offsets: starts, columns, firstRow } of history.blocks()) {
    for (let row = 0; row + 1 < starts.length; row++) {
      for (let entry = starts[row]; entry < starts[row + 1]; entry++)
        if (placeOf[columns[entry]] >= 0) users[next[placeOf[columns[entry]]]++] = firstRow + row;
    }
  }
  return { offsets, columns: users };
}
