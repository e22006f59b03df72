import { sortByKey, type SparseRows } from '@halfstep/kernel';
import { memoryBudget, type PagedRows } from '@halfstep/resources';

/**
 * Where one side's rows stand during a fit. Each block is a range of dense ids, cut so that blocks cost alike.
 * Within a block, rows wanted by the same blocks of the other side stand together, so that a worker can fetch
 * what it needs in a few long runs.
 */
export interface Layout {
  /** Block b holds the positions `bounds[b]` up to `bounds[b + 1]`. */
  readonly bounds: readonly number[];
  /** The dense id at each position. */
  readonly order: Int32Array;
  /** By dense id, the number of each row's entries. */
  readonly lengths: Int32Array;
  /** The number of each block's entries. */
  readonly entries: readonly number[];
}

/** Blocks of the other side are told apart in this many groups at most. */
const READER_BITS = 16;

export function layOut(
  byUser: PagedRows,
  itemCount: number,
  userBlocks: number,
  itemBlocks: number,
): { users: Layout; items: Layout } {
  const userLengths = byUser.lengths();
  const userBounds = balance(userLengths, userBlocks);
  const items = tallyItems(byUser, itemCount, groupsOf(userBounds));
  const itemBounds = balance(items.lengths, itemBlocks);
  return {
    users: arrange(userBounds, userLengths, readersOfUsers(byUser, groupsOf(itemBounds))),
    items: arrange(itemBounds, items.lengths, items.readers),
  };
}

/** Each item's number of entries, and a bit for each group of users that reads it. */
function tallyItems(
  { offsets, columns }: PagedRows,
  itemCount: number,
  userGroups: Int32Array,
): { lengths: Int32Array; readers: Int32Array } {
  // An item's count and its bits lie side by side, so that an entry costs one cache miss.
  const pairs = new Int32Array(2 * itemCount);
  for (let group = 0; group < READER_BITS; group++) {
    const end = offsets[userGroups[group + 1]];
    for (let start = offsets[userGroups[group]], stop; start < end; start = stop) {
      stop = Math.min(columns.sliceEnd(start), end);
      tally(columns.read(start, stop), 1 << group, pairs);
      memoryBudget.tidy();
    }
  }
  const [lengths, readers] = [new Int32Array(itemCount), new Int32Array(itemCount)];
  for (let item = 0; item < itemCount; item++) {
    lengths[item] = pairs[2 * item];
    readers[item] = pairs[2 * item + 1];
  }
  return { lengths, readers };
}

function tally(items: Int32Array, reader: number, pairs: Int32Array): void {
  for (let entry = 0; entry < items.length; entry++) {
    pairs[2 * items[entry]]++;
    pairs[2 * items[entry] + 1] |= reader;
  }
}

function readersOfUsers(byUser: PagedRows, itemGroups: Int32Array): Int32Array {
  const readers = new Int32Array(byUser.rowCount);
  for (const block of byUser.blocks()) findReaders(block, itemGroups, readers.subarray(block.firstRow));
  return readers;
}

/** A user's items ascend, so their groups do too. */
function findReaders({ offsets, columns }: SparseRows, itemGroups: Int32Array, readers: Int32Array): void {
  for (let user = 0; user + 1 < offsets.length; user++) {
    let bits = 0;
    for (let entry = offsets[user], end = offsets[user + 1], group = 0; entry < end; entry++) {
      while (columns[entry] >= itemGroups[group + 1]) group++;
      bits |= 1 << group;
    }
    readers[user] = bits;
  }
}

/** A row's cost, counted in ratings. Its solve grows with its length until it is too long for the dual path. */
function rowCost(length: number): number {
  return 3 + length + Math.min((length * length) / 16, 64);
}

function balance(lengths: Int32Array, blockCount: number): number[] {
  let total = 0;
  for (let row = 0; row < lengths.length; row++) total += rowCost(lengths[row]);
  const bounds = [0];
  let [row, spent] = [0, 0];
  for (let block = 1; block < blockCount; block++) {
    const share = (total * block) / blockCount;
    while (row < lengths.length && spent + rowCost(lengths[row]) / 2 < share)
      spent += rowCost(lengths[row++]);
    bounds.push(row);
  }
  return [...bounds, lengths.length];
}

/** The bounds of READER_BITS groups of whole blocks. With fewer blocks than that, some groups are empty. */
function groupsOf(bounds: readonly number[]): Int32Array {
  const blockCount = bounds.length - 1;
  return Int32Array.from(
    { length: READER_BITS + 1 },
    (_, group) => bounds[Math.ceil((group * blockCount) / READER_BITS)],
  );
}

/** In Gray-code order neighbouring sets differ by one reader, which halves the number of runs. */
function grayRank(readers: number): number {
  let rank = readers;
  for (let shift = 1; shift < READER_BITS; shift *= 2) rank ^= rank >>> shift;
  return rank;
}

/** `readers` is spent afterwards. */
function arrange(bounds: readonly number[], lengths: Int32Array, readers: Int32Array): Layout {
  const order = new Int32Array(readers.length);
  const entries = bounds.slice(1).map((end, block) => {
    const first = bounds[block];
    let count = 0;
    for (let row = first; row < end; row++) {
      readers[row] = grayRank(readers[row]);
      count += lengths[row];
    }
    const sorted = sortByKey(undefined, readers.subarray(first, end), READER_BITS);
    for (let place = 0; place < sorted.length; place++) order[first + place] = first + sorted[place];
    return count;
  });
  return { bounds, order, lengths, entries };
}
