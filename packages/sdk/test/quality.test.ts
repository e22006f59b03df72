import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { submit } from '../src/index.ts';
import { useFolder } from './rows.ts';

const data = process.env.HALFSTEP_TEST_DATA;
const path = useFolder();
const options = { home: path('home'), onWarning: () => undefined };
const file = (name: string) => join(data!, name);

describe.skipIf(!data)('on real data (needs HALFSTEP_TEST_DATA)', () => {
  test('GitHub stars reach the reference NDCG@30, far above popularity', async () => {
    const { record } = await submit(
      {
        interactions: file('github-stars/train.csv'),
        als: { rank: 32, alpha: 3, regParam: 0.3, maxIter: 12 },
        evaluate: { test: file('github-stars/test.csv'), metrics: ['ndcg@30'] },
      },
      options,
    );
    expect(record.evaluation?.metrics['ndcg@30']).toBeGreaterThanOrEqual(0.235);
    expect(record.evaluation?.baseline['ndcg@30']).toBeCloseTo(0.1, 2);
  });

  test.each([
    ['movielens-small/ratings.csv', 100_836],
    ['spark-sample/sample_movielens_ratings.txt', 1501],
    ['spark-sample/test.data', 16],
  ])('%s trains with no option', async (name, interactions) => {
    const { record } = await submit({ interactions: file(name) }, options);
    expect(record).toMatchObject({ counts: { interactions }, params: { implicitPrefs: false } });
  });

  test('a folder of sales exports trains from its column names, and every row is accounted for', async () => {
    const columns = { userCol: 'CustomerID', itemCol: 'StockCode', ratingCol: 'Quantity' };
    const { load, counts } = (
      await submit({ interactions: { source: file('online-retail'), ...columns } }, options)
    ).record;
    expect(load!.rows.blankIds).toBeGreaterThan(0);
    expect(counts!.interactions + counts!.repeatedRows + load!.rows.blankIds + load!.rows.bad).toBe(
      load!.rows.read,
    );
  });
});
