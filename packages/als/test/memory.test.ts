import { withLimits } from '@halfstep/resources';
import { expect, test } from 'vitest';
import { checkFitSize } from '../src/fit/memory.ts';
import { alsSchema, resolveParams } from '../src/params.ts';

const under = (memory: string, interactions: number, users: number, settings = {}) =>
  withLimits({ memory }, async () => {
    const size = { interactions, users, items: 1000, idBytes: 8 * users, ratingsVary: false, hasTime: false };
    const params = resolveParams(alsSchema.parse({ rank: 100, ...settings }), {
      rowCount: interactions,
      hasRating: false,
    });
    return checkFitSize(size, params, Infinity);
  });

test('ratings and factors may outgrow memory, and then need disk', async () => {
  expect((await under('1g', 1e6, 1e4)).diskBytes).toBe(0);
  expect((await under('1g', 3e9, 1e7)).diskBytes).toBe(3e9 * 16);
});

test('ids or a block that outgrow memory are refused, each with its remedy', async () => {
  await expect(under('1g', 1e9, 1e8)).rejects.toThrow(
    /100,000,000 users.*needs about 5.\d GB of memory, and the cap is 1.0 GB.*minUserCount/,
  );
  await expect(under('1g', 1e8, 1e4, { numBlocks: 2 })).rejects.toThrow(/or raise numBlocks/);
  await expect(under('1g', 3e9, 1e4, { numBlocks: 1 })).rejects.toThrow(/too many in each block/);
});
