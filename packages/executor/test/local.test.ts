import { memoryBudget, MemoryBudget } from '@halfstep/resources';
import { expect, onTestFinished, test } from 'vitest';
import { inOrder, LocalExecutor, LocalStore, ThreadPool } from '../src/index.ts';
import { columnAt, placeOf } from '../src/local/places.ts';
import { describeExecutor, testEntry } from './contract.ts';

describeExecutor('threads', async () => new LocalExecutor(testEntry, 2));
describeExecutor(
  'threads with no room in memory',
  async () => new LocalExecutor(testEntry, 2, new MemoryBudget(1)),
);

test('a cache does not make a deleted matrix anew for a late task', async () => {
  const [cache, matrix] = [
    new LocalStore(memoryBudget, { isCache: true }),
    { key: 'm', width: 1, bounds: [0, 1] },
  ];
  await cache.matrixFor(matrix);
  await cache.delete('m');
  await expect(cache.matrixFor(matrix)).rejects.toThrow('is missing');
  expect(() => cache.written({ matrix, part: 0 })).toThrow('is missing');
});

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
  const pool = new ThreadPool(testEntry, 1, memoryBudget);
  onTestFinished(() => pool.close());
  // Pages that are never touched take no memory.
  const memory = new SharedArrayBuffer(2 ** 32 + 1024);
  for (const offset of [2 ** 30, 2 ** 32 + 64]) {
    const [given, output] = [offset, offset + 64].map((start) => new Float32Array(memory, start, 2));
    given.set([1, 2]);
    await pool.run('scale', {
      params: 3,
      blocks: {},
      matrices: { given: placeOf(given) },
      output: placeOf(output),
    });
    expect([...output]).toEqual([3, 6]);
    const { result } = await pool.run('echo', {
      params: 0,
      blocks: { given: { output: placeOf(output) } },
      matrices: {},
    });
    expect([...columnAt(result.output)]).toEqual([3, 6]);
  }
});

test('a matrix and a block that are evicted between tasks are read from disk, and the matrix comes back', async () => {
  const budget = new MemoryBudget(memoryBudget.cap);
  const executor = new LocalExecutor(testEntry, 1, budget);
  onTestFinished(() => executor.close());
  const session = await executor.open({ name: 'test' });
  onTestFinished(() => session.close());
  const matrix = { key: 'm', width: 2, bounds: [0, 50_000] };
  await session.store.putPart(
    { matrix, part: 0 },
    new Float32Array(100_000).map((_, at) => at),
  );
  await session.store.put('s', { rows: Int32Array.of(49_999, 7) });
  const given = { matrix, namedBy: { block: 'selection', column: 'rows' }, count: 2 };
  for (const [cap, resident] of [
    [budget.cap, 400_008],
    [1, 0],
    [budget.cap, 400_000],
  ]) {
    budget.cap = cap;
    (await budget.claim(0)).release();
    const task = {
      kind: 'sumRows',
      params: 2,
      stage: `cap ${cap}`,
      block: 0,
      blocks: { selection: 's' },
      matrices: { given },
    };
    expect((await session.run(task)).sum[0]).toBe(99_998 + 99_999 + 14 + 15);
    expect(session.store.residentBytes).toBe(resident);
  }
});
