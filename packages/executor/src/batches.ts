import type { Block, Session, TaskHandler } from './contracts.ts';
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
  readonly count: number;
  blockOf(batch: number): Block;
}

/**
 * Yields each batch's result in order, working only a few ahead of the reader: as tasks of the session, or on
 * this thread without one. Blocks that the store loses are stored again.
 */
export async function* runBatches(batches: Batches, session?: Session): AsyncGenerator<Block> {
  if (session) return yield* asTasks(batches, session);
  const { handler, params, shared, count, blockOf } = batches;
  for (let batch = 0; batch < count; batch++) {
    const blocks = { ...shared, batch: blockOf(batch) };
    yield handler({ params, blocks, matrices: {}, output: new Float32Array(0) });
  }
}

async function* asTasks(batches: Batches, session: Session): AsyncGenerator<Block> {
  const { kind, stage, params, shared, count, blockOf } = batches;
  const keys = new StoredKeys(session.store);
  const budget: LossBudget = new LossBudget();
  let done = 0;
  while (done < count) {
    try {
      const sharedKeys: Record<string, string> = {};
      for (const [name, block] of Object.entries(shared)) sharedKeys[name] = await keys.put(name, block);
      const run = async (batch: number): Promise<Block> => {
        const blocks = { ...sharedKeys, batch: await keys.put('batch', blockOf(batch)) };
        const result = await session.run({ kind, params, stage, block: batch, blocks });
        await keys.delete(blocks.batch);
        return result;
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
