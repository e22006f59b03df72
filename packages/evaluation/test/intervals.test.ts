import { SeededRandom } from '@halfstep/kernel';
import { describe, expect, it } from 'vitest';
import { average, GROUPS, type Estimate } from '../src/intervals/estimate.ts';
import { differenceOf, intervalOf } from '../src/intervals/interval.ts';
import { parseMetric } from '../src/metric.ts';
import { RankingTally } from '../src/ranking-tally.ts';
import { RatingTally } from '../src/rating-tally.ts';

const TRIALS = 1000;
const RANKING = ['ndcg@10', 'recall@10', 'precision@10', 'map@10', 'hr@10'].map(parseMetric) as never[];
const RATING = ['rmse', 'mae', 'r2'].map(parseMetric) as never[];

type Draw = (random: SeededRandom) => ReadonlyMap<string, Estimate>[];

/** Two recommenders for users who differ much in how easy they are. The second keeps most of the first's hits. */
function lists(users: number, hitRate: number): Draw {
  const list = Int32Array.from({ length: 10 }, (_, place) => place);
  return (random) => {
    const tallies = [0, 1].map(() => new RankingTally(RANKING, 10));
    for (let user = 0; user < users; user++) {
      const [ease, group] = [random.logNormal(hitRate, 1), Math.floor(random.uniform() * GROUPS)];
      const first = Array.from(list, (place) => random.chance(ease / (1 + place / 4)));
      const second = first.map((isHit) => (isHit ? random.chance(0.6) : random.chance(ease / 10)));
      const count = [...first, ...second].filter(Boolean).length + Math.ceil(random.logNormal(2, 1));
      [first, second].forEach((hits, at) =>
        tallies[at].add(list, { count, isHit: (item) => hits[item] }, group),
      );
    }
    return tallies.map((tally) => tally.estimates());
  };
}

/** Users with few rows or many, each with a bias and a spread of their own, so that rows are far from independent. */
function ratings(users: number): Draw {
  return (random) => {
    const tallies = [new RatingTally(), new RatingTally()];
    for (let user = 0; user < users; user++) {
      const [bias, spread] = [0.3 * random.normal(), random.logNormal(0.8, 0.25)];
      for (let rows = Math.ceil(random.logNormal(3, 1)); rows > 0; rows--) {
        const taste = 0.6 * random.normal();
        const rating = 3.5 + taste + bias + spread * random.normal();
        tallies[0].add(rating, 3.5 + taste);
        tallies[1].add(rating, 3.5 + taste / 2);
      }
      const group = Math.floor(random.uniform() * GROUPS);
      for (const tally of tallies) tally.endUser(group);
    }
    return tallies.map((tally) => tally.estimates(RATING));
  };
}

/** For each metric, the share of samples whose interval holds the population's score, and likewise for the difference. */
function coverage(draw: Draw, population: Draw) {
  const random = new SeededRandom(1);
  const truth = population(random);
  const held: Record<string, number> = {};
  const note = (name: string, value: number, interval?: { low: number; high: number }) =>
    (held[name] = (held[name] ?? 0) + Number(interval!.low <= value && value <= interval!.high) / TRIALS);
  for (let trial = 0; trial < TRIALS; trial++) {
    const [first, second] = draw(random);
    for (const [name, { value }] of truth[0]) {
      note(name, value, intervalOf(first.get(name)!));
      note(
        `${name} less another`,
        value - truth[1].get(name)!.value,
        differenceOf(first.get(name)!, second.get(name)!, 'higher'),
      );
    }
  }
  return held;
}

describe('95% intervals', () => {
  it.each([
    ['lists of 30 users', lists(30, 0.1), lists(200_000, 0.1)],
    ['lists of 100 users with rare hits', lists(100, 0.01), lists(300_000, 0.01)],
    ['lists of 300 users', lists(300, 0.05), lists(200_000, 0.05)],
    ['ratings of 30 users', ratings(30), ratings(200_000)],
    ['ratings of 300 users', ratings(300), ratings(200_000)],
  ])('cover at their rate, on %s', (_, draw, population) => {
    const rates = Object.values(coverage(draw, population));
    expect(Math.min(...rates)).toBeGreaterThan(0.91);
    expect(Math.max(...rates)).toBeLessThan(0.985);
    expect(Math.abs(rates.reduce((sum, rate) => sum + rate) / rates.length - 0.95)).toBeLessThan(0.015);
  });

  const scoresOf = (hits: number[]) => {
    const tally = new RankingTally([parseMetric('hr@1')] as never[], 1);
    hits.forEach((hit, user) => tally.add([0], { count: 1, isHit: () => hit === 1 }, user));
    return tally.estimates().get('hr@1')!;
  };
  const every = (step: number, users: number) =>
    Array.from({ length: users }, (_, user) => Number(user % step === 0));

  it('have a length even when nobody has a hit', () => {
    expect(intervalOf(scoresOf(Array(100).fill(0)))).toMatchObject({
      low: 0,
      high: expect.closeTo(0.037, 3),
      users: 100,
    });
  });

  it('pair users, so that a small but steady lead is clear and a tie is not', () => {
    const hits = every(2, 1000);
    const [first, second] = [hits, hits.map((hit, user) => (user % 50 === 0 ? 0 : hit))].map(scoresOf);
    expect(intervalOf(first)!.low).toBeLessThan(second.value);
    expect(differenceOf(first, second, 'higher')).toMatchObject({
      value: expect.closeTo(0.02),
      verdict: 'better',
    });
    expect(differenceOf(first, second, 'lower')!.verdict).toBe('worse');
    expect(differenceOf(first, first, 'higher')!.verdict).toBe('unclear');
    expect(differenceOf(first, scoresOf(hits.with(0, 0)), 'higher')!.verdict).toBe('unclear');
  });

  it('give no verdict on five users, however they agree', () => {
    const verdictOn = (users: number) =>
      differenceOf(scoresOf(Array(users).fill(1)), scoresOf(Array(users).fill(0)), 'higher')?.verdict;
    expect([verdictOn(5), verdictOn(6)]).toEqual([undefined, 'better']);
  });

  it('stay finite beside one huge error', () => {
    const tally = new RatingTally();
    tally.add(300, 3);
    tally.endUser(0);
    for (let row = 0; row < 500; row++) tally.add(3 + (row % 2), 3);
    tally.endUser(1);
    for (const estimate of tally.estimates([parseMetric('mse')] as never[]).values())
      expect(intervalOf(estimate)!.high).toBeLessThan(1e6);
  });

  it('do not narrow for folds that score the same users alike', () => {
    const fold = scoresOf(every(3, 90));
    expect(intervalOf(average([fold, fold, fold, fold]))).toEqual(intervalOf(fold));
  });
});
