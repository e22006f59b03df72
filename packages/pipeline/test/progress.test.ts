import { expect, test } from 'vitest';
import { progressOf, stepOf } from '../src/records/progress.ts';
import { advanceRecord } from '../src/records/record.ts';

const during = (stage: string, record: object) =>
  progressOf(
    { stages: [{ stage, startedAt: new Date(0).toISOString() }], iterations: [], ...record },
    60_000,
  );

test("a fit's time left follows its latest iterations, and is unknown before the first", () => {
  const iterations = [100, 2, 2, 2, 2, 2].map((seconds) => ({ seconds }));
  expect(during('refit', { params: { maxIter: 10 }, iterations })).toEqual({
    done: 6,
    total: 10,
    secondsLeft: 8,
  });
  expect(during('fit', { params: { maxIter: 10 } })).toEqual({ done: 0, total: 10 });
  expect(during('load', {})).toBeUndefined();
});

test("a fit's time left leaves out what the running iteration has done", () => {
  const left = (step: string, done: number) =>
    during('fit', {
      params: { maxIter: 3 },
      iterations: [{ seconds: 40 }],
      progress: { step, done, total: 10 },
    })?.secondsLeft;
  expect([left('sorting', 5), left('items 2', 5), left('items 2', 10), left('users 2', 5)]).toEqual([
    80, 70, 60, 50,
  ]);
});

test('a step has a share and a time left, or only bytes if its end is unknown', () => {
  const count = { step: 'reading', done: 25, total: 100, perSecond: 5 };
  expect(stepOf(count)).toEqual({ name: 'reading', share: 0.25, secondsLeft: 15 });
  expect(stepOf({ ...count, perSecond: 0 })).toEqual({ name: 'reading', share: 0.25 });
  expect(stepOf({ ...count, total: 0 })).toEqual({ name: 'reading', bytes: 25 });
  expect(stepOf({ ...count, done: 100 })).toBeUndefined();
});

test.each(['stageEnd', 'iteration', 'end'])("%s clears the record's step", (type) => {
  const record = { stages: [{ stage: 'fit' }], iterations: [], progress: { step: 'users 1' } };
  expect(advanceRecord(record, { type, at: 0, iteration: 1 }).progress).toBeUndefined();
});

test("a refit does not start with the earlier fit's iterations", () => {
  const fitted = { stages: [], params: { maxIter: 1 }, iterations: [{ seconds: 1 }] };
  expect(progressOf(advanceRecord(fitted, { type: 'stage', stage: 'refit', at: 0 }), 0)).toEqual({
    done: 0,
    total: 1,
  });
});

test("a search's pace leaves out the trials that it took from an earlier run", () => {
  const tuning = { trials: [{}, {}, {}], plannedTrials: 5 };
  expect(during('tune', { tuning: { ...tuning, resumedTrials: 1 } })).toEqual({
    done: 3,
    total: 5,
    secondsLeft: 60,
  });
  expect(during('tune', { tuning: { ...tuning, resumedTrials: 3 } })).toEqual({ done: 3, total: 5 });
});
