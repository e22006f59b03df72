import fc from 'fast-check';
import { expect, test } from 'vitest';
import { routes } from '../../service/src/api/routes.ts';
import { ROUTES } from '../src/api/client.ts';
import { arrangeLanes, endOf, paintLane } from '../src/charts/lanes.ts';
import { roundTicks, spacedOut, ticksAround, tickText } from '../src/charts/scale.ts';
import { formatSeconds } from '../src/format.ts';
import { tallyOf } from '../src/gates.ts';
import { linkTo, parsePlace } from '../src/place.ts';
import { describeStep, stageNames } from '../src/steps.ts';
import { breakDown, reasonOf } from '../src/terms.ts';

const SEEDED = { seed: 1 };
const task = (startedAt: number, fetchMs: number, solveMs: number, worker = 'a') => ({
  ...{ stage: 'users 1', block: 0, worker, attempt: 1, startedAt, fetchedBytes: 0, storedBytes: 0 },
  ...{ fetchSeconds: fetchMs / 1000, solveSeconds: solveMs / 1000, storeSeconds: 0 },
});

test("the page's routes are the service's", () => {
  for (const [name, line] of Object.entries(ROUTES))
    expect(line).toBe(`${routes[name].method} ${routes[name].path}`);
});

test('any id and user survive a link', () => {
  const text = fc.string({ unit: 'grapheme', minLength: 1 });
  const survives = (id: string, user: string) =>
    void expect(parsePlace(linkTo('explore', id, { user }))).toEqual({
      section: 'explore',
      id,
      query: { user },
    });
  fc.assert(fc.property(text, text, survives), SEEDED);
  survives('a/b?c', '#1&x=%');
});

test('ticks are few, distinct, and cover the values, even when those are equal', () => {
  const value = fc.integer({ min: -1e9, max: 1e9 }).map((number) => number / 1e4);
  fc.assert(
    fc.property(value, fc.constantFrom(0, 1e-9, 1e-3, 1, 1e6), (low, length) => {
      const ticks = roundTicks([low, low + length], 4);
      expect(ticks[0]).toBeLessThanOrEqual(low);
      expect(ticks.at(-1)).toBeGreaterThanOrEqual(low + length - 1e-9);
      expect(new Set(ticks.map((tick) => tickText(tick, ticks))).size).toBe(ticks.length);
      expect(ticks.length).toBeLessThan(8);
    }),
    SEEDED,
  );
});

test('a baseline keeps clear of the axis, which goes below zero only for a value that does', () => {
  expect(ticksAround([0.1069, 0.0878], [0.0601])[0]).toBeLessThan(0.056);
  expect(ticksAround([0.3], [0.01])[0]).toBe(0);
});

test('crowded marks are thinned, and the latest stays', () => {
  expect([...spacedOut([10, 20, 30, 40, 50], 25)]).toEqual([50, 20]);
});

test('a baseline is never a reason, and neither it nor the sum of small terms gets a bar', () => {
  const term = (kind: string, label: string | null, contribution: number) => ({
    kind,
    label,
    contribution,
    item: null,
    rating: null,
  });
  const features = Array.from({ length: 30 }, (_, index) => term('feature', `f${index}`, 30 - index));
  const terms = [term('intercept', null, 99), term('mean', null, 50), ...features];
  expect(reasonOf(terms)).toBe('Because of f0 and f1');
  const { bars, figures } = breakDown(terms);
  expect(bars.map(({ value }) => value)).toEqual([30, 29, 28, 27, 26, 25, 24, 23]);
  expect(figures.map(({ value }) => value)).toEqual([253, 99, 50]);
});

test("steps are told in words, and the refit's ranker has a name of its own, begun or not", () => {
  expect(['items 57', 'rank', 'other'].map(describeStep)).toEqual([
    'Solving items, iteration 57',
    'Ranking candidates',
    'other',
  ]);
  const plan = ['fit', 'ranker', 'refit', 'save'] as const;
  const after = (...begun) => stageNames({ plan, stages: begun.map((stage) => ({ stage, startedAt: '' })) });
  expect(after('fit', 'ranker').rest).toEqual(['refit', 'refit ranker', 'save']);
  expect(after('fit', 'ranker', 'refit', 'ranker')).toEqual({
    begun: ['fit', 'ranker', 'refit', 'refit ranker'],
    rest: ['save'],
  });
});

test('a skipped gate is not counted as passed', () => {
  const gate = { gate: 'floor', passed: true, message: '' };
  expect([[gate, { ...gate, skipped: true }, gate], []].map(tallyOf)).toEqual([
    '2 passed, 1 skipped',
    'None set',
  ]);
});

test('every task gets a lane in which it overlaps no other', () => {
  const tasks = fc.array(
    fc.tuple(fc.nat(500), fc.nat(20), fc.nat(80), fc.constantFrom('a', 'b')).map((parts) => task(...parts)),
  );
  fc.assert(
    fc.property(tasks, (all) => {
      const lanes = arrangeLanes({ tasks: all, retries: [] }).flatMap((worker) => worker.lanes);
      expect(lanes.flat()).toHaveLength(all.length);
      for (const lane of lanes)
        lane.slice(1).forEach((next, at) => expect(endOf(lane[at])).toBeLessThanOrEqual(next.startedAt + 1));
    }),
    SEEDED,
  );
});

test('a pixel goes to the phase that fills most of it', () => {
  const lane = Array.from({ length: 50_000 }, (_, index) => task(index * 10, 1, 9));
  expect(paintLane(lane, (time) => time / 1000, 500)).toEqual([{ phase: 'solve', from: 0, to: 500 }]);
  expect(paintLane([task(2, 3, 4)], (time) => time, 8)).toEqual([
    { phase: 'fetch', from: 2, to: 5 },
    { phase: 'solve', from: 5, to: 8 },
  ]);
});

test('times round into the next unit', () => {
  expect([0.9999, 9.99, 59.7, 3599.7].map(formatSeconds)).toEqual([
    '1.0 s',
    '10 s',
    '1 min 0 s',
    '1 h 0 min',
  ]);
});
