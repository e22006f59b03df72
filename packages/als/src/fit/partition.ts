import { sharedArray } from '@halfstep/executor';
import type { AlsParams } from '../params.ts';
import type { RatedRows, RatingMatrix } from '../rating-matrix.ts';
import { flip } from './flip.ts';
import { layOut, type Layout } from './layout.ts';

export type SideName = 'users' | 'items';

/**
 * The ratings of one block's rows. If its two rows rated the other side's positions {0, 1} and {1, 5}:
 * `offsets` is [0, 2, 4], `columns` is [0, 1, 1, 5] and `sourceRuns` is [0, 2, 5, 6].
 */
export type RatingBlock = {
  readonly offsets: Int32Array;
  readonly columns: Int32Array;
  readonly ratings: Float32Array;
  /** The positions that `columns` refers to, as ascending [start, end) pairs. */
  readonly sourceRuns: Int32Array;
};

export interface Side extends Layout {
  readonly blocks: readonly RatingBlock[];
}

export type Partition = Readonly<Record<SideName, Side>>;

export function partition(
  matrix: RatingMatrix,
  counts: Pick<AlsParams, 'numUserBlocks' | 'numItemBlocks'>,
): Partition {
  const { users, items } = layOut(matrix, matrix.items.size, counts.numUserBlocks, counts.numItemBlocks);
  const byUser = reorder(matrix, users.order, items.order, sharedRows(users.offsets));
  const byItem = flip(byUser, sharedRows(items.offsets));
  return {
    users: { ...users, blocks: cut(byUser, users.bounds, items.order.length) },
    items: { ...items, blocks: cut(byItem, items.bounds, users.order.length) },
  };
}

function sharedRows(offsets: Int32Array): RatedRows {
  const count = offsets[offsets.length - 1];
  return { offsets, columns: sharedArray(Int32Array, count), ratings: sharedArray(Float32Array, count) };
}

function reorder(from: RatedRows, rowOrder: Int32Array, columnOrder: Int32Array, to: RatedRows): RatedRows {
  const positionOf = new Int32Array(columnOrder.length);
  for (let position = 0; position < columnOrder.length; position++)
    positionOf[columnOrder[position]] = position;
  for (let position = 0, place = 0; position < rowOrder.length; position++) {
    const row = rowOrder[position];
    for (let entry = from.offsets[row], end = from.offsets[row + 1]; entry < end; entry++) {
      to.columns[place] = positionOf[from.columns[entry]];
      to.ratings[place++] = from.ratings[entry];
    }
  }
  return to;
}

function cut(rows: RatedRows, bounds: readonly number[], sourceCount: number): RatingBlock[] {
  return bounds.slice(1).map((end, block) => {
    const offsets = rows.offsets.subarray(bounds[block], end + 1);
    const [first, last] = [offsets[0], rows.offsets[end]];
    const columns = rows.columns.subarray(first, last);
    return {
      offsets: offsets.map((offset) => offset - first),
      columns,
      ratings: rows.ratings.subarray(first, last),
      sourceRuns: runsOf(columns, sourceCount),
    };
  });
}

/** Through a bitmap, as every block sweeps the whole of the other side. */
function runsOf(columns: Int32Array, sourceCount: number): Int32Array {
  const referred = new Int32Array((sourceCount >> 5) + 1);
  for (let entry = 0; entry < columns.length; entry++) referred[columns[entry] >> 5] |= 1 << columns[entry];
  const edges = new Int32Array(Math.min(2 * columns.length, sourceCount + 1));
  let count = 0;
  for (let word = 0; word < referred.length; word++) {
    const bitsBefore = (referred[word] << 1) | (count & 1);
    for (let changes = referred[word] ^ bitsBefore; changes !== 0; changes &= changes - 1)
      edges[count++] = word * 32 + 31 - Math.clz32(changes & -changes);
  }
  return edges.slice(0, count);
}
