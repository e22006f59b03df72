import { LocalExecutor } from '@halfstep/executor';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { curveAreas } from '../src/linear/curve-areas.ts';
import { marginsOf, sigmoid } from '../src/linear/log-loss.ts';
import { fitLogistic } from '../src/linear/logistic.ts';
import { logisticSchema } from '../src/linear/params.ts';
import { makeExamples } from './examples.ts';

const fit = (data, params = {}, options = {}) => fitLogistic(data, logisticSchema.parse(params), options);

test('without a penalty, weighted predictions add up to the weighted labels', async () => {
  const data = makeExamples({ rows: 1001 });
  const model = await fit(data);
  const [block] = data.blocks;
  const residuals = marginsOf(model, block, 6).map(
    (margin, row) => block.weights[row] * (sigmoid(margin) - block.labels[row]),
  );
  expect(model.converged).toBe(true);
  expect(residuals.reduce((sum, value) => sum + value)).toBeCloseTo(0, 2);
  expect(residuals.reduce((sum, value, row) => sum + value * block.dense[row * 6], 0)).toBeCloseTo(0, 2);
  expect(model.coefficients[5]).toBe(0);
  expect(model.objectiveHistory).toEqual(model.objectiveHistory.toSorted((a, b) => b - a));
});

test('one class gives an infinite intercept', async () => {
  const data = makeExamples({ rows: 20 });
  data.blocks[0].labels.fill(0);
  expect(await fit(data)).toMatchObject({ intercept: -Infinity, coefficients: new Float64Array(14) });
});

test('separable rows give finite coefficients that separate them', async () => {
  const data = makeExamples({ rows: 200 });
  const [block] = data.blocks;
  block.labels.set(block.labels.map((_, row) => Number(block.dense[row * 6] > 0)));
  const margins = marginsOf(await fit(data), block, 6);
  expect(margins.every(Number.isFinite)).toBe(true);
  expect(Uint8Array.from(margins, (margin) => Number(margin > 0))).toEqual(block.labels);
});

test('says when maxIter ended the fit', async () => {
  const { converged, objectiveHistory } = await fit(makeExamples({ rows: 200 }), { maxIter: 2 });
  expect([converged, objectiveHistory.length]).toEqual([false, 3]);
});

test.each([
  ['dense', 7, NaN, 'Row 12 has NaN in feature 1'],
  ['values', 0, Infinity, 'Row 11 has Infinity in feature'],
  ['weights', 2, -1, 'Row 13 has the weight -1'],
  ['labels', 0, 2, 'Row 11 has the label 2'],
  ['columns', 0, 8, 'out of range'],
])('refuses bad %s', async (column, at, value, message) => {
  const data = makeExamples({ rows: 20, blockRows: 10 });
  data.blocks[1][column][at] = value;
  await expect(fit(data)).rejects.toThrow(message);
});

test('refuses no rows, and stops when aborted', async () => {
  await expect(fit(makeExamples({ rows: 0 }))).rejects.toThrow('at least one row');
  const signal = AbortSignal.abort(new Error('enough'));
  await expect(fit(makeExamples({ rows: 20 }), {}, { signal })).rejects.toThrow('enough');
});

describe('as tasks', { timeout: 60_000 }, () => {
  const executor = new LocalExecutor(new URL('linear-thread.js', import.meta.url), 2);
  const data = makeExamples({ rows: 2000, blockRows: 301 });
  afterAll(() => executor.close());

  /** Counts what is stored, and loses everything before the tasks with the given numbers. */
  async function watchedSession(losesAt: (task: number) => boolean) {
    const inner = await executor.open({ name: 'test' });
    const [live, stored] = [new Set<string>(), [] as string[]];
    let tasks = 0;
    const session = {
      slots: inner.slots,
      store: {
        put: (key, block) => (live.add(key), stored.push(key), inner.store.put(key, block)),
        delete: (key) => (live.delete(key), inner.store.delete(key)),
      },
      async run(task) {
        if (losesAt(++tasks)) await Promise.all([...live].map((key) => inner.store.delete(key)));
        return inner.run(task);
      },
    };
    return { session, live, stored };
  }

  test.each([0, 0.5])('gives the same bits, storing rows once (elasticNetParam %d)', async (share) => {
    const params = { regParam: 0.01, elasticNetParam: share };
    const { session, live, stored } = await watchedSession(() => false);
    expect(await fit(data, params, { session })).toEqual(await fit(data, params));
    expect(stored.filter((key) => key.startsWith('examples'))).toHaveLength(data.blocks.length);
    expect(live.size).toBe(0);
  });

  test('recovers from lost blocks, but not for ever', async () => {
    const { session } = await watchedSession((task) => [3, 25, 26, 60].includes(task));
    expect(await fit(data, {}, { session })).toEqual(await fit(data));
    await expect(fit(data, {}, await watchedSession(() => true))).rejects.toThrow('with no progress');
  });
});

describe('curveAreas', () => {
  const scores = [0.1, 0.1, 0.4, 0.6, 0.6, 0.6, 0.8];
  const labels = [0, 1, 0, 0, 1, 1, 1];
  const near = (roc, pr) => ({ areaUnderROC: expect.closeTo(roc, 5), areaUnderPR: expect.closeTo(pr, 5) });

  test("gives Spark's values", () => {
    expect(curveAreas(scores, labels)).toEqual(near(0.708333, 0.833929));
    expect(curveAreas(scores, labels, [1.5, 0.7, 1.5, 0.4, 0.7, 0.7, 1.5])).toEqual(near(0.825572, 0.890725));
    expect(curveAreas([1, 2], [1, 1])).toEqual(near(1, 1));
    expect(curveAreas([1, 2], [0, 0])).toEqual(near(0, 0));
    expect(() => curveAreas([1, NaN], [0, 1])).toThrow('Row 2 has score NaN');
  });

  test('the area under ROC is the share of pairs in the right order', () => {
    const side = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 1 });
    const property = fc.property(side, side, (good, bad) => {
      const wins = good.flatMap((high) => bad.map((low) => (Math.sign(high - low) + 1) / 2));
      const { areaUnderROC } = curveAreas([...good, ...bad], [...good.map(() => 1), ...bad.map(() => 0)]);
      expect(areaUnderROC).toBeCloseTo(wins.reduce((sum, win) => sum + win) / wins.length, 12);
    });
    fc.assert(property, { seed: 1 });
  });
});
