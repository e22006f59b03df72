import { describe, expect, test } from 'vitest';
import { checkJob } from '../src/job/check-job.ts';
import { rowGates } from '../src/versions/gates.ts';
import { metricGates } from '../src/versions/metric-gates.ts';

const jobWith = (gates: object = {}) =>
  checkJob({ name: 'a', interactions: 'a.csv', evaluate: {}, gates }) as never;

function card(
  metric: string,
  score: number,
  { baseline = 0.1, standardError = 0.001, users = 1000, verdict = 'better' } = {},
) {
  const interval = { low: score - 2 * standardError, high: score + 2 * standardError, standardError, users };
  const value = score - baseline;
  return {
    ...{ metrics: { [metric]: score }, baseline: { [metric]: baseline }, intervals: { [metric]: interval } },
    againstBaseline: { [metric]: { ...interval, value, low: value - 0.01, high: value + 0.01, verdict } },
  } as never;
}

test('a gate says how large the drop in rows is, and whether that is allowed', () => {
  const gates = { minRows: 1, maxRowDrop: 0.5 } as never;
  expect([20, 50, 100].map((rows) => rowGates(gates, rows, { rows: 100 })[1].message)).toEqual([
    "20 rows, 80% fewer than the live version's 100 and beyond the 50% allowed",
    "50 rows, 50% fewer than the live version's 100 and within the 50% allowed",
    "100 rows, no fewer than the live version's 100",
  ]);
});

describe('maxDrop', () => {
  test.each([
    ['ndcg@5', 0.81, 1, {}, /within the 20% allowed/],
    ['ndcg@5', 0.79, 1, {}, false],
    ['ndcg@5', NaN, 1, {}, false],

    ['rmse', 1.19, 1, {}, /within the 20% allowed/],
    ['rmse', 1.21, 1, {}, false],
    ['r2', -1.1, -1, {}, /within the 20% allowed/],
    ['r2', 0.1, 0.3, { baseline: 0.01 }, false],
    ['ndcg@5', 0.2, 0.4, { standardError: 0.07 }, /within the noise/],
    ['ndcg@5', 0.2, 0.4, { standardError: 0.06 }, false],
    ['ndcg@5', 0.2, 0.4, { baseline: 0.06 }, /test rows are harder: the baseline is 40% worse/],
    ['ndcg@5', 0.2, 0.4, { baseline: 0.07 }, false],
    ['ndcg@5', 0.35, 0.4, { baseline: 0.3 }, /within the 20% allowed/],
    ['rmse', 1.5, 1, { baseline: 0.14 }, /test rows are harder/],
    ['rmse', 1.5, 1, { baseline: 0.05 }, false],
    ['rmse', 1.5, 1, { standardError: 0.25 }, /within the noise/],
    ['rmse', 335, 1, { standardError: 330, baseline: 54, verdict: 'unclear' }, false],
    ['r2', -5000, 0.3, { standardError: 5000 }, false],
    ['ndcg@5', 0, 0.3, { baseline: 0, verdict: 'unclear' }, false],
    ['ndcg@5', 0.04, 0.4, { baseline: 0.01 }, /the baseline is 90% worse/],
  ])('judges %s of %d after %d, with %j', (metric, score, before, tonight, excuse) => {
    const [result] = metricGates(jobWith(), card(metric, score, tonight), card(metric, before));
    expect(result).toMatchObject(
      excuse ? { passed: true, message: expect.stringMatching(excuse) } : { passed: false },
    );
    expect(result.skipped).toBeUndefined();
  });

  test('is skipped when either night has too few users, though a floor is not', () => {
    const [few, many] = [{ users: 29 }, { users: 30 }];
    const judge = (tonight: object, live: object) =>
      metricGates(jobWith({ floor: 0.2 }), card('map', 0.1, tonight), card('map', 0.4, live));
    expect(judge(few, many)).toMatchObject([
      { passed: false },
      { skipped: true, message: expect.stringContaining('this run was scored on 29') },
    ]);
    expect(judge(many, few)[1]).toMatchObject({
      skipped: true,
      message: expect.stringContaining('the live version was'),
    });
    expect(judge(many, many)[1]).toMatchObject({ passed: false });
  });

  test('does not fail a ranking against a version that was scored without the rules', () => {
    const judge = (metric: string, score: number) =>
      metricGates(jobWith(), card(metric, score), {
        ...(card(metric, 0.4) as object),
        lacksRules: true,
      } as never)[0];
    expect(judge('map', 0.2)).toMatchObject({ skipped: true, warning: expect.stringContaining('rules') });
    expect(judge('rmse', 0.8)).toMatchObject({ passed: false });
  });

  test('takes a version with no intervals to be as noisy as this run', () => {
    const old = { metrics: { map: 0.4 }, baseline: { map: 0.1 } };
    const passes = (standardError: number) =>
      metricGates(jobWith(), card('map', 0.2, { standardError }), old)[0].passed;
    expect([passes(0.05), passes(0.04)]).toEqual([true, false]);
  });

  test('does not take a night with no hits among few users for certain', () => {
    const none = {
      ...(card('hr@10', 0) as object),
      intervals: { 'hr@10': { low: 0, high: 0.11, standardError: 0, users: 30 } },
    };
    const [result] = metricGates(jobWith(), none as never, card('hr@10', 0.05, { standardError: 0.01 }));
    expect(result).toMatchObject({ passed: true, message: expect.stringContaining('noise') });
  });

  test('needs a metric that both have', () => {
    const none = { metrics: {}, baseline: {} };
    const both = { ...(card('ndcg@10', 0.1) as object), metrics: { 'ndcg@20': 1, 'ndcg@10': 0.1 } } as never;
    expect(metricGates(jobWith(), both, card('ndcg@10', 1))).toMatchObject([{ passed: false }]);
    expect(metricGates(jobWith(), none, card('ndcg@10', 1))).toMatchObject([{ skipped: true }]);
    expect(metricGates(jobWith(), none, none)).toEqual([]);
  });
});

test('beatBaseline refuses only a model that is clearly below the baseline', () => {
  const judge = (more: object) => metricGates(jobWith({ beatBaseline: true }), card('ndcg@5', 0.05, more));
  expect(judge({ verdict: 'worse' })).toMatchObject([
    { passed: false, message: expect.stringContaining('most popular items, worse by 0.050') },
  ]);
  expect(judge({ verdict: 'unclear' })).toMatchObject([{ passed: true }]);
  expect(judge({ verdict: 'worse', users: 5 })).toMatchObject([{ skipped: true }]);
  expect(() => checkJob({ name: 'a', interactions: 'a.csv', gates: { beatBaseline: true } })).toThrow(
    /needs a score/,
  );
});

test('maxDrop sees a smaller drop when both nights were scored on the same users', () => {
  const noisy = { standardError: 0.04 };
  const passes = (correlation: number) =>
    metricGates(jobWith(), card('map', 0.3, noisy), {
      ...(card('map', 0.4, noisy) as object),
      correlation: () => correlation,
    } as never)[0].passed;
  expect([passes(0), passes(0.8)]).toEqual([true, false]);
});
