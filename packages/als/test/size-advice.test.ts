import { InputError } from '@halfstep/errors';
import { expect, test } from 'vitest';
import { adviseOnBlock, sizeAdvice } from '../src/fit/size-advice.ts';

const MB = 2 ** 20;

test('a task that is too large is told to raise numBlocks only if that would help', () => {
  const { toFit } = sizeAdvice(4);
  expect(toFit({ blocks: 15 * MB, matrices: 16, room: 10 * MB })).toBe('Raise numBlocks to 8');
  expect(toFit({ blocks: 1, matrices: 12 * MB, room: 10 * MB })).toBe(
    'The factors alone take 12 MB, so lower rank',
  );
});

test('a block that the store refuses for its size gets the remedy, and other errors pass unchanged', () => {
  expect(() => adviseOnBlock(new InputError('TOO_LARGE', 'Too large.'))).toThrow(
    /^Too large. Raise numBlocks.$/,
  );
  expect(() => adviseOnBlock(new InputError('CLOSED', 'Closed.'))).toThrow(/^Closed.$/);
});
