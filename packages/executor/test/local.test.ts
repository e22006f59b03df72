import { expect, onTestFinished, test } from 'vitest';
import { inOrder, LocalExecutor, ThreadPool } from '../src/index.ts';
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

test('a thread sees arrays in their places anywhere in a buffer of over 4 GB', async () => {
  const pool = new ThreadPool(testEntry, 1);
  onTestFinished(() => pool.close());
  // Pages that are never touched take no memory.
  const memory = new SharedArrayBuffer(2 ** 32 + 1024);
  for (const offset of [2 ** 30, 2 ** 32 + 64]) {
    const [given, output] = [offset, offset + 64].map((start) => new Float32Array(memory, start, 2));
    given.set([1, 2]);
    await pool.run('scale', { params: 3, blocks: {}, matrices: { given }, output });
    expect([...output]).toEqual([3, 6]);
    const { result } = await pool.run('echo', {
      params: 0,
      blocks: { given: { output } },
      matrices: {},
      output,
    });
    expect([...result.output]).toEqual([3, 6]);
  }
});
