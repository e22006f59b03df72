import {
  inOrder,
  inputOf,
  LossBudget,
  StoredKeys,
  type Block,
  type Session,
  type TaskHandler,
} from '@halfstep/executor';
import type { FeatureShape, TrainingBlock, TrainingSet } from './blocks.ts';
import { logLossSums, modelAt } from './log-loss.ts';
import { blockMoments } from './moments.ts';

export const linearTasks = {
  'linear.moments': ({ params, blocks }) =>
    blockMoments(blocks.rows as TrainingBlock, params as FeatureShape),
  'linear.loss': ({ params, blocks }) => ({
    sums: logLossSums(
      modelAt(blocks.model.point as Float64Array),
      blocks.rows as TrainingBlock,
      params as FeatureShape,
    ),
  }),
} satisfies Record<string, TaskHandler>;

type Kind = keyof typeof linearTasks;
type Result<K extends Kind> = ReturnType<(typeof linearTasks)[K]>;

/** Runs one kind of task over every block. Results come in block order, so their sums are reproducible. */
export class BlockPasses {
  readonly #blocks: readonly TrainingBlock[];
  readonly #shape: FeatureShape;
  readonly #remote: { readonly session: Session; readonly keys: StoredKeys } | undefined;
  readonly #budget: LossBudget = new LossBudget();
  #storedRows: Promise<string>[] = [];
  #finished = 0;

  constructor({ blocks, denseWidth, sparseWidth }: TrainingSet, session?: Session) {
    this.#blocks = blocks;
    this.#shape = { denseWidth, sparseWidth };
    this.#remote = session && { session, keys: new StoredKeys(session.store) };
  }

  async run<K extends Kind>(kind: K, point: Float64Array, take: (result: Result<K>) => void): Promise<void> {
    const [params, model] = [this.#shape, { point }];
    if (!this.#remote) {
      for (const rows of this.#blocks) take(linearTasks[kind](inputOf(params, { rows, model })) as Result<K>);
      // Yields to the event loop between passes, so that abort signals and timers can fire.
      return new Promise((resolve) => setImmediate(resolve));
    }
    const { session, keys } = this.#remote;
    let done = 0;
    while (done < this.#blocks.length) {
      try {
        const [first, modelKey] = [done, await keys.put('coefficients', model)];
        const start = async (index: number): Promise<Block> => {
          const block = first + index;
          const rows = await (this.#storedRows[block] ??= keys.put('examples', this.#blocks[block], {
            staysInMemory: true,
          }));
          return session.run({ kind, params, stage: 'logistic', block, blocks: { rows, model: modelKey } });
        };
        for await (const result of inOrder(this.#blocks.length - first, () => 2 * session.slots + 1, start)) {
          take(result as Result<K>);
          done++;
          this.#finished++;
        }
        await keys.delete(modelKey);
      } catch (error) {
        this.#budget.spend(error, this.#finished);
        await this.release();
      }
    }
  }

  async release(): Promise<void> {
    this.#storedRows = [];
    await this.#remote?.keys.discardAll();
  }
}
