import {
  mergeGroups,
  packRuns,
  shuffle,
  shuffleTaskRows,
  type Block,
  type OnProgress,
  type Session,
  type ShuffleSource,
  type StoredKeys,
  type Task,
} from '@halfstep/executor';
import { constantRating } from '@halfstep/interactions';
import { sharedArray, type PagedRows } from '@halfstep/resources';
import type { Side } from '@halfstep/tables';
import type { Layout } from './layout.ts';
import type { BlockRun, NamedCounts, UserRows } from './partition-tasks.ts';
import { sizeAdvice } from './size-advice.ts';

export type Layouts = Readonly<Record<Side, Layout>>;

/** All that the driver keeps of a block of ratings. */
export interface StoredBlock {
  readonly key: string;
  /** How many rows of the other side it names. */
  readonly named: number;
}

export type Partition = Readonly<Record<Side, readonly StoredBlock[]>>;

/** What a task takes for each entry, which travels in `rowBytes`: its input, its copy in order, its block and its piece. */
export function partitionBytes(rowBytes: number): number {
  return 4 * rowBytes + 8;
}

/** Has tasks cut the ratings into user blocks and, transposed, into item blocks, all in the session's store. */
export async function partition(
  session: Session,
  keys: StoredKeys,
  byUser: PagedRows,
  layouts: Layouts,
  onProgress?: OnProgress,
): Promise<Partition> {
  const rating = constantRating(byUser.values);
  const rowBytes = rating === undefined ? 12 : 8;
  const taskRows = shuffleTaskRows(session, byUser.entryCount, partitionBytes(rowBytes));
  const [users, items] = (['users', 'items'] as const).map((side) => {
    const { bounds, entries } = layouts[side];
    const runs = packRuns(entries.length, (block) => entries[block], taskRows);
    const blockKeys = entries.map(() => keys.create(`${side}-ratings`));
    const sourceCount = layouts[side === 'users' ? 'items' : 'users'].order.length;
    const taskOf = (run: number): Pick<Task, 'outputs' | 'workBytes' | 'advice'> & { params: BlockRun } => {
      const [first, end] = [runs[run], runs[run + 1]];
      const count = entries.slice(first, end).reduce((sum, each) => sum + each, 0);
      return {
        params: { cuts: bounds.slice(first, end + 1), sourceCount, rating },
        outputs: Object.fromEntries(blockKeys.slice(first, end).map((key, block) => [`block${block}`, key])),
        workBytes: count * (partitionBytes(rowBytes) - rowBytes) + 12 * (bounds[end] - bounds[first]),
        advice: sizeAdvice(entries.length),
      };
    };
    const blocks: StoredBlock[] = [];
    const add = (result: Block): void => {
      for (const named of (result as NamedCounts).named)
        blocks.push({ key: blockKeys[blocks.length], named });
    };
    return { starts: runs.map((block) => bounds[block]), taskOf, blocks, add };
  });

  const positions = await keys.put(
    'positions',
    { positions: invert(layouts.items.order) },
    { staysInMemory: true },
  );
  const sourceOf = (run: number): ShuffleSource => ({
    task: { ...users.taskOf(run), kind: 'als.userBlocks', blocks: { items: positions } },
    own: {
      users: userRows(byUser, layouts.users, users.starts[run], users.starts[run + 1], rating === undefined),
    },
    onResult: users.add,
  });
  const onShare = (share: number): void => onProgress?.('partitioning', share, 1.5);
  const sourceCount = users.starts.length - 1;
  const plan = {
    stage: 'user blocks',
    bounds: items.starts,
    rowBytes,
    taskRows,
    sourceCount,
    sourceOf,
    onShare,
  };
  const groups = await shuffle(session, keys, plan);
  await keys.delete(positions);

  const taskOf = (run: number): Omit<Task, 'block' | 'blocks'> => ({
    ...items.taskOf(run),
    kind: 'als.itemBlocks',
    stage: 'item blocks',
  });
  for await (const result of mergeGroups(session, keys, groups, taskOf)) {
    items.add(result);
    onShare(1 + items.blocks.length / layouts.items.entries.length / 2);
  }
  return { users: users.blocks, items: items.blocks };
}

function userRows(
  byUser: PagedRows,
  { order }: Layout,
  start: number,
  end: number,
  hasValues: boolean,
): Block {
  const [first, last] = [byUser.offsets[start], byUser.offsets[end]];
  return {
    offsets: byUser.offsetsOf(start, end),
    columns: byUser.columns.read(first, last, true),
    ...(hasValues && { values: byUser.values.read(first, last, true) }),
    order: order.subarray(start, end).map((row) => row - start),
  } satisfies UserRows;
}

function invert(order: Int32Array): Int32Array {
  const positions = sharedArray(Int32Array, order.length);
  for (let position = 0; position < order.length; position++) positions[order[position]] = position;
  return positions;
}
