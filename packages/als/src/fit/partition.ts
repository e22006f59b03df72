import { sharedArray } from '@halfstep/executor';
import { sliceRows, transpose, type SparseRows } from '@halfstep/kernel';
import type { Side } from '@halfstep/tables';
import type { AlsParams } from '../params.ts';
import type { RatingMatrix } from '../rating-matrix.ts';
import { layOut, type Layout } from './layout.ts';

/**
 * The ratings of one block's rows. If its two rows rated the other side's positions {0, 1} and {1, 5}:
 * `offsets` is [0, 2, 4], `columns` is [0, 1, 1, 5] and `sourceRuns` is [0, 2, 5, 6].
 */
export type RatingBlock = Required<SparseRows> & {
  /** The positions that `columns` refers to, as ascending [start, end) pairs. */
  readonly sourceRuns: Int32Array;
};

export interface PartitionedSide extends Layout {
  readonly blocks: readonly RatingBlock[];
}

export type Partition = Readonly<Record<Side, PartitionedSide>>;

export function partition(
  matrix: RatingMatrix,
  counts: Pick<AlsParams, 'numUserBlocks' | 'numItemBlocks'>,
): Partition {
  const { users, items } = layOut(matrix, matrix.items.size, counts.numUserBlocks, counts.numItemBlocks);
  const byUser = reorder(matrix, users.order, items.order, sharedRows(users.offsets));
  const byItem = transpose(byUser, items.order.length, sharedRows(items.offsets));
  return {
    users: { ...users, blocks: cut(byUser, users.bounds, items.order.length) },
    items: { ...items, blocks: cut(byItem, items.bounds, users.order.length) },
  };
}

function sharedRows(offsets: Int32Array): Required<SparseRows> {
  const count = offsets[offsets.length - 1];
  return { offsets, columns: sharedArray(Int32Array, count), values: sharedArray(Float32Array, count) };
}

function reorder(
  from: Required<SparseRows>,
  rowOrder: Int32Array,
  columnOrder: Int32Array,
  to: Required<SparseRows>,
): Required<SparseRows> {
  const positionOf = new Int32Array(columnOrder.length);
  for (let position = 0; position < columnOrder.length; position++)
    positionOf[columnOrder[position]] = position;
  for (let position = 0, place = 0; position < rowOrder.length; position++) {
    const row = rowOrder[position];
    for (let entry = from.offsets[row], end = from.offsets[row + 1]; entry < end; entry++) {
      to.columns[place] = positionOf[from.columns[entry]];
      to.values[place++] = from.values[entry];
    }
  }
  return to;
}

function cut(rows: Required<SparseRows>, bounds: readonly number[], sourceCount: number): RatingBlock[] {
  return bounds.slice(1).map((end, block) => {
    const own = sliceRows(rows, bounds[block], end);
    return { ...own, sourceRuns: runsOf(own.columns, sourceCount) };
  });
}

/** The [start, end) runs of the columns in use. A bitmap keeps this quick, as each block scans the whole other side. */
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
