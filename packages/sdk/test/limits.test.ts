import { expect, test } from 'vitest';
import { MB, memoryBudget, scratchRoot } from '../../resources/src/index.ts';
import { ALSModel, inspect, InputError, sql, submit, type LimitOptions } from '../src/index.ts';
import { limited } from '../src/limits.ts';
import { fit, toRows, useFolder } from './rows.ts';

const path = useFolder();
const rows = toRows([
  [1, 1, 5],
  [1, 2, 3],
  [2, 2, 4],
  [2, 3, 1],
  [3, 1, 2],
]);
const als = { rank: 2, maxIter: 1 };

test('a fit runs under its memory and home, which end with it', async () => {
  const before = memoryBudget.cap;
  const seen = new Set<string>();
  const onProgress = () => void seen.add(`${memoryBudget.cap / MB} ${scratchRoot()}`);
  await fit(rows, als, { memory: '900m', home: path('home'), onProgress });
  expect([...seen]).toEqual([`900 ${path('home/scratch')}`]);
  expect(memoryBudget.cap).toBe(before);
});

test('every call takes memory and home, and refuses a bad size by the name of the option', async () => {
  const model = await fit(rows, { ...als, implicitPrefs: true });
  const calls: ((limits: LimitOptions) => Promise<unknown>)[] = [
    (limits) => submit({ interactions: { source: rows }, als }, limits),
    (limits) => inspect(rows, limits),
    (limits) => sql('SELECT 1', limits),
    (limits) => model.save(path('model'), limits),
    (limits) => ALSModel.load(path('model'), limits),
    (limits) => model.exportSpark(path('spark'), limits),
    (limits) => ALSModel.importSpark(path('spark'), limits),
    (limits) => model.transform(rows, limits),
    (limits) => model.evaluate(toRows([[1, 3, 1]]), limits),
    (limits) => model.explain(1, 3, limits),
    (limits) => model.recommendForAllUsers(1, limits),
    (limits) => model.similarItems(1, 1, limits),
    (limits) => model.publish(path('top.csv'), 1, limits),
  ];
  for (const call of calls) {
    await expect(call({ memory: 'lots' }), String(call)).rejects.toThrow(/^memory is "lots"/);
    await call({ memory: 1024 * MB, home: path('home') });
  }
});

test('a remedy names the option, not the flag', async () => {
  const refusal = limited({ memory: '256m' }, async () => memoryBudget.require(200 * MB, 'The fit'));
  await expect(refusal).rejects.toThrow(InputError);
  await expect(refusal).rejects.toMatchObject({
    code: 'TOO_LARGE',
    message: expect.stringContaining('Raise memory to'),
  });
});
