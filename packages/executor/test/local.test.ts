import { expect, test } from 'vitest';
import { inOrder, LocalExecutor } from '../src/index.ts';
import { describeExecutor, testEntry } from './contract.ts';

describeExecutor('threads', async () => new LocalExecutor(testEntry, 2));

test('inOrder keeps the order and stays within its window', async () => {
  let started = 0;
  const seen = [];
  const start = async (index: number) => (started++, index);
  for await (const index of inOrder(10, () => 3, start)) {
    expect(started).toBeLessThanOrEqual(index + 3);
    seen.push(index);
  }
  expect(seen).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
});
