import { sharedArray } from '@halfstep/executor';
import { offsetsOf } from '@halfstep/search';
import type { AlsParams } from '../params.ts';
import type { RatedRows, RatingMatrix } from '../rating-matrix.ts';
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
  const byUser = reorder(matrix, users.order, items.order);
  const byItem = flip(byUser, items.order.length);
  return {
    users: { ...users, blocks: cut(byUser, users.bounds, items.order.length) },
    items: { ...items, blocks: cut(byItem, items.bounds, users.order.length) },
  };
}

function sharedRows(offsets: Int32Array, count: number): RatedRows {
  return { offsets, columns: sharedArray(Int32Array, count), ratings: sharedArray(Float32Array, count) };
}

function reorder(from: RatedRows, rowOrder: Int32Array, columnOrder: Int32Array): RatedRows {
  const positionOf = new Int32Array(columnOrder.length);
  for (let position = 0; position < columnOrder.length; position++)
    positionOf[columnOrder[position]] = position;
  const to = sharedRows(new Int32Array(from.offsets.length), from.columns.length);
  let place = 0;
  for (let position = 0; position < rowOrder.length; position++) {
    const row = rowOrder[position];
    for (let entry = from.offsets[row], end = from.offsets[row + 1]; entry < end; entry++) {
      to.columns[place] = positionOf[from.columns[entry]];
      to.ratings[place++] = from.ratings[entry];
    }
    to.offsets[position + 1] = place;
  }
  return to;
}

function flip(from: RatedRows, columnCount: number): RatedRows {
  const to = sharedRows(offsetsOf(from.columns, columnCount), from.columns.length);
  const next = to.offsets.slice();
  for (let row = 0; row + 1 < from.offsets.length; row++) {
    for (let entry = from.offsets[row], end = from.offsets[row + 1]; entry < end; entry++) {
      const place = next[from.columns[entry]]++;
      to.columns[place] = row;
      to.ratings[place] = from.ratings[entry];
    }
  }
  return to;
}

function cut(rows: RatedRows, bounds: readonly number[], sourceCount: number): RatingBlock[] {
  const referred = new Uint8Array(sourceCount);
  return bounds.slice(1).map((end, block) => {
    const offsets = rows.offsets.subarray(bounds[block], end + 1);
    const [first, last] = [offsets[0], rows.offsets[end]];
    const columns = rows.columns.subarray(first, last);
    return {
      offsets: offsets.map((offset) => offset - first),
      columns,
      ratings: rows.ratings.subarray(first, last),
      sourceRuns: runsOf(columns, referred.fill(0)),
    };
  });
}

function runsOf(columns: Int32Array, referred: Uint8Array): Int32Array {
  for (let entry = 0; entry < columns.length; entry++) referred[columns[entry]] = 1;
  const edges: number[] = [];
  for (let position = 0; position < referred.length; position++) {
    if (referred[position] !== (edges.length & 1)) edges.push(position);
  }
  if (edges.length & 1) edges.push(referred.length);
  return Int32Array.from(edges);
}
