import type { SparseRows } from '@halfstep/kernel';
import { offsetsOf, rowLengths } from '@halfstep/search';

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
}

/** Blocks of the other side are told apart in this many groups at most. */
const READER_BITS = 16;

export function layOut(
  byUser: SparseRows,
  itemCount: number,
  userBlocks: number,
  itemBlocks: number,
): { users: Layout; items: Layout } {
  const { offsets, columns } = byUser;
  const userBounds = balance(rowLengths(offsets), userBlocks);
  const itemBounds = balance(rowLengths(offsetsOf(columns, itemCount)), itemBlocks);
  const [userBit, itemBit] = [readerBits(userBounds), readerBits(itemBounds)];
  const [userReaders, itemReaders] = [new Uint16Array(userBit.length), new Uint16Array(itemCount)];
  for (let user = 0; user < userBit.length; user++) {
    let readers = 0;
    for (let entry = offsets[user]; entry < offsets[user + 1]; entry++) {
      readers |= itemBit[columns[entry]];
      itemReaders[columns[entry]] |= userBit[user];
    }
    userReaders[user] = readers;
  }
  return { users: arrange(userBounds, userReaders), items: arrange(itemBounds, itemReaders) };
}

/** In ratings: a fixed part, and a solve that grows with the row until it leaves the dual path. */
function rowCost(length: number): number {
  return 3 + length + Math.min((length * length) / 16, 64);
}

function balance(lengths: Int32Array, blockCount: number): number[] {
  const total = lengths.reduce((sum, length) => sum + rowCost(length), 0);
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

/** For each row, the bit that stands for its block. */
function readerBits(bounds: readonly number[]): Uint16Array {
  const blockCount = bounds.length - 1;
  const bits = new Uint16Array(bounds[blockCount]);
  for (let block = 0; block < blockCount; block++) {
    bits.fill(1 << Math.floor((block * READER_BITS) / blockCount), bounds[block], bounds[block + 1]);
  }
  return bits;
}

/** In Gray-code order neighbouring sets differ by one reader, which halves the number of runs. */
function grayRank(readers: number): number {
  let rank = readers;
  for (let shift = 1; shift < READER_BITS; shift *= 2) rank ^= rank >>> shift;
  return rank;
}

function arrange(bounds: readonly number[], readers: Uint16Array): Layout {
  const ranks = new Int32Array(readers).map(grayRank);
  const nextOfRank = offsetsOf(ranks, 2 ** READER_BITS);
  const byRank = new Int32Array(ranks.length);
  for (let row = 0; row < ranks.length; row++) byRank[nextOfRank[ranks[row]]++] = row;

  const blockOf = new Int32Array(ranks.length);
  for (let block = 0; block + 1 < bounds.length; block++)
    blockOf.fill(block, bounds[block], bounds[block + 1]);
  const nextOfBlock = Int32Array.from(bounds);
  const order = new Int32Array(ranks.length);
  for (let place = 0; place < byRank.length; place++)
    order[nextOfBlock[blockOf[byRank[place]]]++] = byRank[place];
  return { bounds, order };
}
