import { expect, test } from 'vitest';
import { progressOf } from '../src/records/progress.ts';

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

test("a search's pace leaves out the trials that it took from an earlier run", () => {
  const tuning = { trials: [{}, {}, {}], plannedTrials: 5 };
  expect(during('tune', { tuning: { ...tuning, resumedTrials: 1 } })).toEqual({
    done: 3,
    total: 5,
    secondsLeft: 60,
  });
  expect(during('tune', { tuning: { ...tuning, resumedTrials: 3 } })).toEqual({ done: 3, total: 5 });
});
