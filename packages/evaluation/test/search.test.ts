import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { searchParameters, type Trial } from '../src/parameter-search/search-parameters.ts';
import { plannedTrials, type Params, type Search } from '../src/parameter-search/search-space.ts';

const run = (
  search: Search,
  score: (params: Record<string, number>) => number,
  better: 'higher' | 'lower' = 'higher',
) => searchParameters(search, { better, score: async (params) => score(params as Record<string, number>) });
const inOrderTried = (trials: Trial[]) =>
  [...trials].sort((a, b) => a.number - b.number).map(({ params }) => params);

const space = {
  a: { start: 10, min: 0.3, max: 300, log: true },
  b: { start: 0.3, min: 0.01, max: 10, log: true },
  n: { start: 32, min: 8, max: 256, log: true, integer: true },
};

describe('grid', () => {
  it('tries each combination once, and ranks the first of equals higher', async () => {
    const search = { strategy: 'grid', space: { x: [2, 1, 2], y: [{ on: true }, 'b'] } } as const;
    expect(plannedTrials(search)).toBe(4);
    expect(await run(search, ({ x }) => x, 'lower')).toEqual([
      { number: 3, params: { x: 1, y: { on: true } }, score: 1 },
      { number: 4, params: { x: 1, y: 'b' }, score: 1 },
      { number: 1, params: { x: 2, y: { on: true } }, score: 2 },
      { number: 2, params: { x: 2, y: 'b' }, score: 2 },
    ]);
  });
});

describe('random', () => {
  it('spreads a log range evenly over its decades', async () => {
    const trials = await run(
      { strategy: 'random', space: { ...space, x: { min: 1, max: 1e4, log: true } }, trials: 1000 },
      () => 0,
    );
    expect(trials.filter(({ params }) => Number(params.x) < 10).length / 1000).toBeCloseTo(0.25, 1);
  });

  it('stops when a small space is used up', async () => {
    const small = { x: ['a', 'b'], n: { min: 1, max: 3, integer: true } };
    expect(await run({ strategy: 'random', space: small, trials: 50 }, () => 0)).toHaveLength(6);
  });
});

describe('auto', () => {
  it.each([
    [3, 0.1, 16],
    [100, 3, 128],
    [30, 1, 256],
  ])('climbs a diagonal ridge to (%d, %d, %d), further than random search', async (bestA, bestB, bestN) => {
    const distance = ({ a, b, n }: Record<string, number>) => {
      const [x, y, z] = [a / bestA, b / bestB, n / bestN].map(Math.log);
      return (x - y) ** 2 + 0.05 * (x + y) ** 2 + 0.3 * z ** 2;
    };
    const meanBest = async (strategy: 'auto' | 'random') => {
      let sum = 0;
      for (let seed = 0; seed < 5; seed++)
        sum += (await run({ strategy, space, trials: 20, seed }, distance, 'lower'))[0].score;
      return sum / 5;
    };
    const auto = await meanBest('auto');
    expect(auto).toBeLessThan(distance({ a: 10, b: 0.3, n: 32 }) / 5);
    expect(auto).toBeLessThan((await meanBest('random')) / 2);
  });

  it('begins at the start, and spends its budget even when all scores are equal', async () => {
    const trials = await run({ strategy: 'auto', space, trials: 10 }, () => 1);
    expect(trials).toHaveLength(10);
    expect(trials[0].params).toEqual({ a: 10, b: 0.3, n: 32 });
  });

  it('stops when a small space is used up', async () => {
    const small = { n: { start: 1, min: 1, max: 3, integer: true }, fixed: { start: 2, min: 2, max: 2 } };
    expect(await run({ strategy: 'auto', space: small, trials: 9 }, ({ n }) => n)).toHaveLength(3);
  });
});

describe.each<Search>([
  { strategy: 'grid', space: { a: [1, 2, 3], b: [1, 2], n: [1, 2] } },
  { strategy: 'random', space, trials: 12, seed: 4 },
  { strategy: 'auto', space, trials: 12, seed: 4 },
])('an interrupted $strategy search', (search) => {
  it('resumes to the same result without repeating a trial', async () => {
    const value = ({ a, b, n }: Params) => Math.sin(Number(a)) + Number(b) / Number(n);
    const [finished, controller] = [[] as Trial[], new AbortController()];
    let calls = 0;
    const options = {
      better: 'higher' as const,
      score: async (params: Params) => (calls++, value(params)),
      onTrial: (trial: Trial) => {
        const stored = JSON.parse(JSON.stringify(trial, ['score', 'params', 'n', 'b', 'a']));
        if (finished.push(stored) === 7) controller.abort(new Error('stopped'));
      },
    };
    await expect(searchParameters(search, { ...options, signal: controller.signal })).rejects.toThrow(
      'stopped',
    );
    expect(await searchParameters(search, { ...options, finished })).toEqual(await run(search, value));
    expect([calls, finished.length]).toEqual([12, 12]);
  });
});

it.each(['random', 'auto'] as const)(
  '%s stays in bounds, never repeats and follows its seed',
  async (strategy) => {
    const dimension = fc
      .record({
        min: fc.integer({ min: 1, max: 5000 }),
        width: fc.nat(3000),
        log: fc.boolean(),
        integer: fc.boolean(),
      })
      .map(({ min, width, log, integer }) => {
        const unit = integer ? 1 : 1 / 777;
        return { min: min * unit, max: (min + width) * unit, start: min * unit, log, integer };
      });
    const property = fc.asyncProperty(dimension, fc.integer(), async (x, seed) => {
      const tryWith = async (seed: number) =>
        inOrderTried(
          await run(
            { strategy, space: { x, y: { start: 0, min: -1, max: 1 } }, trials: 8, seed },
            (p) => p.x,
          ),
        );
      const tried = await tryWith(seed);
      expect(new Set(tried.map((params) => JSON.stringify(params))).size).toBe(8);
      for (const value of tried.map((params) => Number(params.x))) {
        expect(value >= x.min && value <= x.max && (!x.integer || Number.isInteger(value))).toBe(true);
      }
      expect(await tryWith(seed)).toEqual(tried);
      expect(await tryWith(seed + 1)).not.toEqual(tried);
    });
    await fc.assert(property, { seed: 1, numRuns: 20 });
  },
);

const eleven = [...Array(11).keys()];
it.each<[Search, RegExp]>([
  [{ strategy: 'grid', space: {} }, /no setting/],
  [{ strategy: 'grid', space: { x: [] } }, /"x" has no values/],
  [{ strategy: 'grid', space: { x: eleven, y: eleven, z: eleven } }, /11 × 11 × 11 = 1,331 combinations/],
  [{ strategy: 'random', space, trials: 0 }, /trials is 0/],
  [{ strategy: 'auto', space, trials: 201 }, /from 1 to 200/],
  [{ strategy: 'random', space: { x: { min: 2, max: 1 } }, trials: 1 }, /min at most max/],
  [{ strategy: 'random', space: { x: { min: 0, max: 1, log: true } }, trials: 1 }, /start above 0/],
  [{ strategy: 'random', space: { x: { min: 0.5, max: 3, integer: true } }, trials: 1 }, /whole numbers/],
  [{ strategy: 'auto', space: { x: { min: 0, max: 1, start: 2 } }, trials: 1 }, /lies outside/],
])('explains a search that cannot run (%#)', async (search, message) => {
  await expect(run(search, () => 0)).rejects.toThrow(message);
});

it('refuses a score that cannot be ranked', async () => {
  await expect(run({ strategy: 'grid', space: { x: [1] } }, () => NaN)).rejects.toThrow(
    '{"x":1}, scored NaN',
  );
});
