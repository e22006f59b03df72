import { memoryBudget } from '@halfstep/resources';
import type { Block, Borrow, Session, Task, TaskHandler, TaskInput } from './contracts.ts';
import { inOrder } from './scheduling.ts';
import { LossBudget, StoredKeys } from './stored-keys.ts';

/** Tasks of one kind that share some large blocks. Each also gets a small block of its own, named `batch`. */
export interface Batches {
  /** The name under which the thread entry registers `handler`. */
  readonly kind: string;
  readonly handler: TaskHandler;
  readonly stage: string;
  readonly params: unknown;
  readonly shared: Readonly<Record<string, Block>>;
  /** Data too large for one block. Each batch then makes a task for each of these in turn, which is named `shard`. */
  readonly shards?: { readonly count: number; blockOf(shard: number): Block };
  readonly count: number;
  blockOf(batch: number): Block;
}

/**
 * Yields each task's result in order, working only a few ahead of the reader: in the session, or on this thread
 * without one. Blocks that the store loses are stored again.
 */
export async function* runBatches(batches: Batches, session?: Session): AsyncGenerator<Block> {
  if (session) return yield* asTasks(batches, session);
  const { handler, params, shared, shards, count, blockOf } = batches;

  for (let index = 0; index < count; index++) {
    const batch = blockOf(index);
    for (let shard = 0; shard < (shards?.count ?? 1); shard++)
      yield handler(inputOf(params, { ...shared, batch, ...(shards && { shard: shards.blockOf(shard) }) }));
    memoryBudget.tidy();
  }
}

/** For calling a handler directly, if it needs only blocks. */
export function inputOf(params: unknown, blocks: TaskInput['blocks']): TaskInput {
  const borrow: Borrow = (type, length) => new type(length);
  return { params, blocks, matrices: {}, output: new Float32Array(0), outputs: {}, borrow };
}

async function* asTasks(batches: Batches, session: Session): AsyncGenerator<Block> {
  const { kind, stage, params, shared, shards, blockOf } = batches;
  const shardCount = shards?.count ?? 1;
  const count = batches.count * shardCount;
  const keys = new StoredKeys(session.store);
  const budget: LossBudget = new LossBudget();
  let done = 0;
  while (done < count) {
    try {
      const sharedKeys: Record<string, string> = {};
      for (const [name, block] of Object.entries(shared))
        sharedKeys[name] = await keys.put(name, block, { staysInMemory: true });
      const shardKeys: string[] = [];
      for (let shard = 0; shards && shard < shardCount; shard++)
        shardKeys.push(await keys.put('shard', shards.blockOf(shard)));
      let latest: { index: number; batch: Block } | undefined;
      const run = async (task: number): Promise<Block> => {
        const index = Math.floor(task / shardCount);
        if (latest?.index !== index) latest = { index, batch: blockOf(index) };
        const blocks = { ...(shards && { shard: shardKeys[task % shardCount] }), ...sharedKeys };
        return runWithBlocks(
          session,
          keys,
          { kind, params, stage, block: index, blocks },
          { batch: latest.batch },
        );
      };
      const first = done;
      const window = (): number => 2 * session.slots + 1;
      for await (const result of inOrder(count - first, window, (index) => run(first + index))) {
        done++;
        yield result;
      }
    } catch (error) {
      budget.spend(error, done);
    } finally {
      await keys.discardAll();
    }
  }
}

/** Runs a task with more blocks, which are stored for it alone. */
export async function runWithBlocks(
  session: Session,
  keys: StoredKeys,
  task: Task,
  own: Readonly<Record<string, Block>>,
): Promise<Block> {
  const ownKeys: Record<string, string> = {};
  for (const [name, block] of Object.entries(own))
    ownKeys[name] = await keys.put(name, block, { staysInMemory: true });
  const result = await session.run({ ...task, blocks: { ...task.blocks, ...ownKeys } });
  for (const key of Object.values(ownKeys)) await keys.delete(key);
  return result;
}
