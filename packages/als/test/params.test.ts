import { expect, test } from 'vitest';
import { alsSchema, resolveParams } from '../src/params.ts';

test('the default blocks grow with the data, to five for each core of a hundred large workers', () => {
  const blocksFor = (rowCount) =>
    resolveParams(alsSchema.parse({}), { rowCount, hasRating: true }).numUserBlocks;
  expect([1e4, 1e5, 2e7, 3e8, 1e9, 1e10].map(blocksFor)).toEqual([1, 8, 128, 1024, 4096, 4096]);
});
