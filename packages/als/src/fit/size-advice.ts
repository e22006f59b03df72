import { formatCount } from '@halfstep/errors';
import type { SizeAdvice } from '@halfstep/executor';
import { MAX_BLOCKS } from '../params.ts';

/** Blocks are only about equal in size, and the rows that they name shrink more slowly than they do. */
const HEADROOM = 2;

export const STORE_NEEDS =
  'A fit needs up to 24 bytes a rating while it cuts them into blocks and 16 afterwards, and 4 × rank bytes a user and item.';

/** More blocks shrink a task's ratings and the rows that they name, as far as one user or item to a block. */
export function sizeAdvice(
  blockCount: number,
  needs?: Pick<SizeAdvice, 'mostBytes' | 'besideBytes'>,
): SizeAdvice {
  return {
    ...needs,
    toShrink:
      blockCount < MAX_BLOCKS
        ? `raise numBlocks (--num-blocks) from ${blockCount}, or lower rank`
        : 'lower rank',
    toFit({ bytes, room }) {
      const wanted = Math.ceil((HEADROOM * blockCount * bytes) / room);
      return wanted <= MAX_BLOCKS ? `Raise numBlocks to ${formatCount(wanted)}` : 'Lower rank';
    },
  };
}
