import { expect, test } from 'vitest';
import { sizeAdvice } from '../src/fit/size-advice.ts';

test('a task that is too large is told to raise numBlocks only as far as that goes', () => {
  expect(sizeAdvice(4).toFit({ bytes: 15, room: 10 })).toBe('Raise numBlocks to 12');
  expect(sizeAdvice(2048).toFit({ bytes: 15, room: 10 })).toBe('Lower rank');
  expect(sizeAdvice(4096).toShrink).toBe('lower rank');
});
