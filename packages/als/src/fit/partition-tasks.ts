import {
  joinPieces,
  scatter,
  type KeyedRows,
  type ScatterParams,
  type TaskHandler,
  type TaskInput,
} from '@halfstep/executor';
import { accumulate, allRows, compactValues, RankedSet, type SparseRows } from '@halfstep/kernel';

/**
 * The ratings of one block's rows. If its two rows rated the other side's positions {0, 1} and {1, 5}, `offsets`
 * is [0, 2, 4] and `columns` is [0, 1, 1, 5]. `values` is compact.
 */
export type RatingBlock = Required<SparseRows>;

export interface BlockRun {
  /** The positions at which its blocks start, and then its end. Block b is stored as the output `block${b}`. */
  readonly cuts: readonly number[];
  /** The number of rows on the other side. */
  readonly sourceCount: number;
  /** The one value of all ratings, if the rows carry none. */
  readonly rating?: number;
}

/** For each block of a run, how many rows of the other side it names. */
export type NamedCounts = { readonly named: Int32Array };

/** Some users' rows by dense id, with the row that stands at each of their positions. */
export type UserRows = SparseRows & { readonly order: Int32Array };

/** Stores a run of user blocks, and sends each entry on towards its item's block. */
function storeUserBlocks(input: TaskInput): NamedCounts {
  const { blocks, borrow } = input;
  const run = input.params as BlockRun & ScatterParams;
  const from = blocks.users as UserRows;
  const count = from.columns.length;
  const offsets = new Int32Array(from.order.length + 1);
  const [key, user] = [borrow(Int32Array, count), borrow(Int32Array, count)];
  const values = from.values && borrow(Float32Array, count);
  reorder(from, blocks.items.positions as Int32Array, run.cuts[0], { offsets, columns: key, values }, user);
  const named = storeBlocks({ offsets, columns: key, values }, run, input);
  const sent = scatter({ key, user, ...(values && { values }) }, run.bounds, input);
  return { ...sent, named };
}

/** Stores a run of item blocks from their pieces, in which users ascend. */
function storeItemBlocks(input: TaskInput): NamedCounts {
  const { borrow } = input;
  const run = input.params as BlockRun;
  const {
    key,
    user = key,
    values,
  } = joinPieces(input) as KeyedRows & { user?: Int32Array; values?: Float32Array };
  const [first, end] = [run.cuts[0], run.cuts[run.cuts.length - 1]];
  const offsets = countKeys(key, first, new Int32Array(end - first + 1));
  const rows = {
    offsets,
    columns: borrow(Int32Array, key.length),
    values: values && borrow(Float32Array, key.length),
  };
  settle(key, user, values, first, offsets.slice(), rows);
  return { named: storeBlocks(rows, run, input) };
}

function storeBlocks(
  { offsets, columns, values }: SparseRows,
  run: BlockRun,
  { outputs }: TaskInput,
): Int32Array {
  const { cuts, sourceCount, rating = 0 } = run;
  return allRows(cuts.length - 1).map((block) => {
    const own = offsets.subarray(cuts[block] - cuts[0], cuts[block + 1] - cuts[0] + 1);
    const [start, end] = [own[0], own[own.length - 1]];
    const stored: RatingBlock = {
      offsets: own.map((offset) => offset - start),
      columns: columns.subarray(start, end),
      values: values ? compactValues(values.subarray(start, end)) : Float32Array.of(rating),
    };
    outputs[`block${block}`] = stored;
    return new RankedSet(sourceCount).add(stored.columns).members().length;
  });
}

// Each pass over the entries has a function of its own, so that V8 compiles it once and keeps it.

function reorder(
  from: UserRows,
  positions: Int32Array,
  firstUser: number,
  to: SparseRows,
  users: Int32Array,
): void {
  const { offsets, columns, values, order } = from;
  for (let position = 0, place = 0; position < order.length; position++) {
    const row = order[position];
    for (let entry = offsets[row], end = offsets[row + 1]; entry < end; entry++, place++) {
      to.columns[place] = positions[columns[entry]];
      users[place] = firstUser + position;
      if (values && to.values) to.values[place] = values[entry];
    }
    to.offsets[position + 1] = place;
  }
}

function countKeys(keys: Int32Array, first: number, offsets: Int32Array): Int32Array {
  for (let entry = 0; entry < keys.length; entry++) offsets[keys[entry] - first + 1]++;
  return accumulate(offsets);
}

function settle(
  keys: Int32Array,
  users: Int32Array,
  values: Float32Array | undefined,
  first: number,
  next: Int32Array,
  { columns, values: moved }: SparseRows,
): void {
  for (let entry = 0; entry < keys.length; entry++) {
    const place = next[keys[entry] - first]++;
    columns[place] = users[entry];
    if (values && moved) moved[place] = values[entry];
  }
}

export const partitionTasks = {
  'als.userBlocks': storeUserBlocks,
  'als.itemBlocks': storeItemBlocks,
} satisfies Record<string, TaskHandler>;
