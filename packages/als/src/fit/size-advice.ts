import { formatBytes, formatCount, InputError } from '@halfstep/errors';
import type { SizeAdvice } from '@halfstep/executor';

/** Blocks are only about equal in size. */
const HEADROOM = 1.25;

export const STORE_NEEDS = 'A fit needs 16 bytes a rating, and 4 × rank bytes a user and item.';

/** More blocks shrink a task's ratings, but every task reads the same factors, which only a lower rank shrinks. */
export function sizeAdvice(blockCount: number): SizeAdvice {
  return {
    toShrink: 'raise numBlocks',
    toFit({ blocks, matrices, room }) {
      const free = room - matrices;
      if (free < matrices / 100) return `The factors alone take ${formatBytes(matrices)}, so lower rank`;
      return `Raise numBlocks to ${formatCount(Math.ceil((HEADROOM * blockCount * blocks) / free))}`;
    },
  };
}

/** Adds the remedy when a store refuses a block of ratings for its size. */
export function adviseOnBlock(error: unknown): never {
  if (!(error instanceof InputError) || error.code !== 'TOO_LARGE') throw error;
  throw new InputError(error.code, `${error.message} Raise numBlocks.`, { cause: error });
}
