import { randomUUID } from 'node:crypto';
import { HalfstepError } from '@halfstep/errors';
import { BlockLostError } from './block-lost.ts';
import type { Block, BlockStore, PutOptions } from './contracts.ts';

/** Hands out keys that were never used, and remembers them until they are deleted. */
export class StoredKeys {
  readonly #store: BlockStore;
  readonly #prefix = randomUUID().slice(0, 8);
  readonly #live = new Set<string>();
  #count = 0;

  constructor(store: BlockStore) {
    this.#store = store;
  }

  create(purpose: string): string {
    const key = `${purpose}-${this.#prefix}-${++this.#count}`;
    this.#live.add(key);
    return key;
  }

  async put(purpose: string, block: Block, options?: PutOptions): Promise<string> {
    const key = this.create(purpose);
    await this.#store.put(key, block, options);
    return key;
  }

  async delete(key: string): Promise<void> {
    await this.#store.delete(key);
    this.#live.delete(key);
  }

  /** Ignores failures, which would hide the original error. Closing the session removes the rest. */
  async discardAll(): Promise<void> {
    await Promise.allSettled([...this.#live].map((key) => this.delete(key)));
  }
}

const MAX_LOSSES_IN_A_ROW = 8;

/** Lets work start over after stored data is lost, until too many losses come with no progress between. */
export class LossBudget {
  #furthest = -1;
  #losses = 0;

  /** Counts one loss, and throws if there have been too many. Any error but `BlockLostError` is rethrown. */
  spend(error: unknown, progress: number): asserts error is BlockLostError {
    if (!(error instanceof BlockLostError)) throw error;
    if (progress > this.#furthest) [this.#furthest, this.#losses] = [progress, 0];
    if (++this.#losses < MAX_LOSSES_IN_A_ROW) return;
    throw new HalfstepError(
      'STORE_UNRELIABLE',
      `Stored blocks were lost ${this.#losses} times with no progress between. The last: ${error.message} Check that Redis is not restarting, evicting keys or being flushed.`,
      { cause: error },
    );
  }
}

/** What a key of `StoredKeys` was made for. */
export function purposeOf(key: string): string {
  return key.replace(/-\w+-\d+$/, '');
}
