import { describe, expect, it } from 'vitest';
import { rankingMetric, ratingMetric } from '../src/list-metrics.ts';
import { parseMetric } from '../src/metric.ts';

describe("Spark's test values", () => {
  const lists = [
    { predicted: [1, 6, 2, 7, 8, 3, 9, 10, 4, 5], relevant: [1, 2, 3, 4, 5] },
    { predicted: [4, 1, 5, 6, 2, 7, 3, 8, 9, 10], relevant: [1, 2, 3] },
    { predicted: [1, 2, 3, 4, 5], relevant: [] },
  ];
  it.each([
    ['precision@1', 1 / 3],
    ['precision@4', 0.25],
    ['precision@10', 0.8 / 3],
    ['precision@15', 8 / 45],
    ['recall@1', 1 / 15],
    ['recall@2', 8 / 45],
    ['recall@4', 11 / 45],
    ['recall@5', 16 / 45],
    ['recall@15', 2 / 3],
    ['map', 0.355026],
    ['map@1', 1 / 3],
    ['map@2', 0.25],
    ['map@3', 0.24074],
    ['ndcg@3', 1 / 3],
    ['ndcg@5', 0.328788],
    ['ndcg@10', 0.487913],
    ['ndcg@15', 0.487913],
  ])('%s', (name, expected) => expect(rankingMetric(name, lists)).toBeCloseTo(expected, 5));

  const shortLists = [
    { predicted: [1, 6, 2], relevant: [1, 2, 3, 4, 5] },
    { predicted: [], relevant: [1, 2, 3] },
  ];
  it.each([
    ['precision@1', 0.5],
    ['precision@2', 0.25],
    ['ndcg@1', 0.5],
    ['ndcg@2', 0.30657],
  ])('%s of short lists', (name, expected) =>
    expect(rankingMetric(name, shortLists)).toBeCloseTo(expected, 5),
  );

  it.each([
    ['mae', 0.5],
    ['mse', 0.3125],
    ['rmse', 0.559017],
    ['r2', 0.957173],
  ])('%s', (name, expected) => {
    expect(ratingMetric(name, [3, -0.5, 2, 7], [2.25, -0.25, 1.75, 7.75])).toBeCloseTo(expected, 5);
  });
});

describe('metrics of lists', () => {
  const lists = [
    { predicted: ['a', 'b'], relevant: ['a', 'b'] },
    { predicted: ['a', 'c'], relevant: ['c'] },
  ];

  it('gives hit rate and coverage', () => {
    expect(rankingMetric('hr@1', lists)).toBe(0.5);
    expect(rankingMetric('hr@2', lists)).toBe(1);
    expect(rankingMetric('coverage@1', lists, { catalogueSize: 10 })).toBe(0.1);
    expect(rankingMetric('coverage@2', lists, { catalogueSize: 10 })).toBe(0.3);
  });

  it('refuses what would be NaN or meaningless', () => {
    expect(() => rankingMetric('coverage@2', lists)).toThrow(/catalogueSize of at least 3/);
    expect(() => rankingMetric('ndcg@2', [])).toThrow(/no lists/);
    expect(() => rankingMetric('rmse', lists)).toThrow(/Use ratingMetric/);
    expect(() => ratingMetric('map', [1], [1])).toThrow(/Use rankingMetric/);
    expect(() => ratingMetric('rmse', [], [])).toThrow(/no ratings/);
    expect(() => ratingMetric('rmse', [1, 2], [1])).toThrow(/2 ratings and 1 prediction\./);
    expect(() => ratingMetric('rmse', [1, 2], [1, NaN])).toThrow(/index 1/);
    expect(() => ratingMetric('r2', [0.1, 0.1, 0.1], [1, 2, 3])).toThrow(/every scored rating is 0.1/);
  });
});

describe('parseMetric', () => {
  it.each(['hitRate@5', 'hit-rate@5', 'HIT_RATE@5', ' HR@5'])('reads %s', (name) => {
    expect(parseMetric(name)).toEqual({ name, family: 'ranking', kind: 'hitRate', k: 5, better: 'higher' });
  });

  it('knows which way is better', () => {
    const directions = ['RMSE', 'mse', 'mae', 'R2', 'MAP'].map((name) => parseMetric(name).better);
    expect(directions).toEqual(['lower', 'lower', 'lower', 'higher', 'higher']);
  });

  it.each([
    ['ncdg@30', 'Did you mean ndcg@30?'],
    ['ndcg30', 'Did you mean ndcg@30?'],
    ['recallAtK', 'Did you mean recall@10?'],
    ['meanAveragePrecision', 'Did you mean map?'],
    ['rmsee', 'Did you mean rmse?'],
    ['', 'is unknown. Known: rmse'],
    ['ndcg', 'as in ndcg@10'],
    ['ndcg@0', 'from 1 to'],
    ['map@', 'from 1 to'],
    ['ndcg@2.5', 'whole list length'],
    ['ndcg@3@4', 'whole list length'],
    ['rmse@3', 'takes no cut-off'],
  ])('explains %j', (name, message) => expect(() => parseMetric(name)).toThrow(message));
});
