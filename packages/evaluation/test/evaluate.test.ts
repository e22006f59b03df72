import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { encodeRows } from '../../interactions/test/encoded-rows.ts';
import { evaluate } from '../src/evaluate.ts';
import { rankingMetric } from '../src/list-metrics.ts';
import { lastFirst, parse, type Row } from './last-first.ts';

describe('evaluate', () => {
  // The model ranks d c b a, and popularity a b d c.
  const model = lastFirst(parse('1a 1b 2a 2d 3a 3b 3c'));
  const test = encodeRows(parse('1d 1d 1z 1a 2b 9a'));

  it('ranks unseen items, keeps cold items in the truth and counts everything', async () => {
    expect(await evaluate(model, test, { metrics: ['Recall@1', 'map', 'coverage@1'] })).toMatchObject({
      metrics: { 'Recall@1': 0.25, map: 0.5, 'coverage@1': 0.5 },
      baseline: { 'Recall@1': 0.75, map: 0.75, 'coverage@1': 0.5 },
      testRows: 6,
      testUsers: 3,
      scoredUsers: 2,
      scoredRows: 0,
      coldUsers: 1,
      coldItems: 1,
      coldRows: 2,
      seenPairs: 1,
    });
  });

  it('serves cold users the popular items on request', async () => {
    const result = await evaluate(model, test, { metrics: ['recall@1'], coldUsers: 'popular' });
    expect(result).toMatchObject({ metrics: { 'recall@1': 0.5 }, scoredUsers: 3, coldUsers: 1 });
  });

  it('counts a rating equal to relevantFrom, though float32 rounds it down', async () => {
    const rated = encodeRows(parse('1d3.6 2c3.5'));
    expect((await evaluate(model, rated, { metrics: ['hr@1'], relevantFrom: 3.6 })).scoredUsers).toBe(1);
  });

  it('scores ratings beside the training mean', async () => {
    const rated = encodeRows(parse('1d5 9a4 2b1 1z0'));
    const options = { metrics: ['mae'], trainingMean: 2 };
    const skipped = await evaluate(model, rated, options);
    expect(skipped).toMatchObject({ metrics: { mae: 1 }, baseline: { mae: 2 }, scoredRows: 2, coldRows: 2 });
    const served = await evaluate(model, rated, { ...options, coldUsers: 'popular' });
    expect(served).toMatchObject({ metrics: { mae: 1.5 }, scoredRows: 4 });
    expect((await evaluate(model, rated, { metrics: ['mae'] })).baseline).toEqual({});
  });

  it.each([
    [[], 'rmse', /no test rows/],
    [parse('9a 1z'), 'rmse', /both a user and an item/],
    [parse('9a'), 'ndcg@3', /knows none of the users/],
    [parse('1a'), 'ndcg@3', /was in the training data/],
    [parse('1d0 1c-1'), 'ndcg@3', /rating above 0/],
  ])('says why %j cannot be scored by %s', async (rows, metric, reason) => {
    await expect(evaluate(model, encodeRows(rows), { metrics: [metric] })).rejects.toThrow(reason);
  });

  it('refuses a prediction that is not finite', async () => {
    const broken = { ...model, score: () => Float32Array.of(NaN) };
    await expect(evaluate(broken, encodeRows(parse('1d')), { metrics: ['rmse'] })).rejects.toThrow(
      /predicts NaN/,
    );
  });

  it('agrees with lists built one user at a time', async () => {
    const row = fc.tuple(
      fc.constantFrom(...'123456'),
      fc.constantFrom(...'abcdefgh'),
      fc.integer({ min: -1, max: 2 }),
    );
    const rows = fc.array(row, { minLength: 1, maxLength: 40, size: 'max' });
    const metrics = ['ndcg@3', 'map', 'map@2', 'precision@20', 'recall@2', 'hr@1'];
    const property = fc.asyncProperty(rows, rows, fc.boolean(), async (train, held, includeSeen) => {
      const catalogue = [...new Set(train.map((row) => row[1]))].sort().reverse();
      const lists = [...new Set(train.map((row) => row[0]))]
        .map((user) => {
          const isOpen = (item: string) => includeSeen || !train.some(([u, i]) => u === user && i === item);
          const relevant = held.filter(([u, i, rating]) => u === user && rating > 0 && isOpen(i));
          return { predicted: catalogue.filter(isOpen), relevant: relevant.map((row) => row[1]) };
        })
        .filter(({ relevant }) => relevant.length > 0);
      fc.pre(lists.length > 0);
      const result = await evaluate(lastFirst(train), encodeRows(held), { metrics, includeSeen });
      for (const name of metrics) expect(result.metrics[name]).toBeCloseTo(rankingMetric(name, lists), 12);
    });
    await fc.assert(property, { seed: 1 });
  });

  const dataFolder = process.env.HALFSTEP_TEST_DATA;
  it.skipIf(!dataFolder)('gives popularity an NDCG@30 of 0.100 on real GitHub stars', async () => {
    const read = (name: string) =>
      readFileSync(join(dataFolder!, 'github-stars', name), 'utf8')
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => line.split(',') as Row);
    const result = await evaluate(lastFirst(read('train.csv')), encodeRows(read('test.csv')), {
      metrics: ['ndcg@30'],
    });
    expect(result.baseline['ndcg@30']).toBeCloseTo(0.1, 3);
  });
});
