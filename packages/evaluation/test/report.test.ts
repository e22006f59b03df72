import { PagedArray } from '@halfstep/resources';
import { describe, expect, it } from 'vitest';
import { encodeRows } from '../../interactions/test/encoded-rows.ts';
import { compare, compareUserScores, evaluate, measure, mergeFolds, summarise } from '../src/index.ts';
import { lastFirst, parse, type Row } from './last-first.ts';

// The model ranks g f e d c b a. The head is a and b, which have 5 of the 10 pairs.
const model = lastFirst(parse('1a 1b 1c 1d 1e 2a 2f 3a 3b 4g'));
const scoresBySegment = ({ segments }, metric: string) =>
  Object.fromEntries(
    segments.map(({ name, metrics, intervals }) => [name, [metrics[metric], intervals[metric]?.users]]),
  );

describe('segments', () => {
  it('divide users by their history, and relevant items by their popularity', async () => {
    const result = await evaluate(model, encodeRows(parse('1g 1z 2b 2g 4a')), { metrics: ['recall@1'] });
    expect(scoresBySegment(result as never, 'recall@1')).toEqual({
      'history of 1 to 4': [0.25, 2],
      'history of 5 to 19': [0.5, 1],
      'head items': [0, 2],
      'tail items': [0.75, 2],
    });
  });

  it('divide the rows of rating metrics too, and keep both families in one segment', async () => {
    const result = await evaluate(model, encodeRows(parse('1g5 2b3 3g2')), { metrics: ['hr@1', 'mae'] });
    expect(scoresBySegment(result as never, 'mae')).toMatchObject({
      'head items': [2, undefined],
      'tail items': [2.5, 2],
    });
    expect(Object.keys(result.segments![0].metrics)).toEqual(['hr@1', 'mae']);
  });
});

it("measures coverage and novelty over every user's list, whoever has test rows", async () => {
  const { lists, metrics } = await evaluate(model, encodeRows(parse('1g')), { metrics: ['coverage@1'] });
  expect(metrics['coverage@1']).toBe(1 / 7);
  // The lists are g, g, g and f, each taken by one user in four. Popularity lists g, b, g and a.
  expect(lists).toMatchObject({
    metrics: { 'coverage@1': 2 / 7, 'novelty@1': 2 },
    baseline: { 'coverage@1': 3 / 7, 'novelty@1': expect.closeTo((2 + 1 + 2 + Math.log2(4 / 3)) / 4, 6) },
    intervals: { 'novelty@1': { users: 4 } },
  });
});

it('folds a new user in from the earlier half of their items, and scores the rest apart', async () => {
  const given: string[] = [];
  const folding = {
    ...model,
    async *topForHistory({ columns }, k: number) {
      given.push(Array.from(columns, (row: number) => model.items.ids.id(row)).join(''));
      yield { queries: Int32Array.of(0), k, rows: Int32Array.of(0), scores: new Float32Array(1) };
    },
  };
  const rows = encodeRows(parse('9a 9z 9b 9c 9d 8e 1g'));
  const timed = { ...rows, time: PagedArray.of(Float64Array.of(5, 1, 4, 3, 2, 1, 1)) };
  const result = await evaluate(folding, timed, { metrics: ['recall@1'] });
  expect(given).toEqual(['cd']);
  expect(result).toMatchObject({ scoredUsers: 1, coldUsers: 2, metrics: { 'recall@1': 1 } });
  expect(result.newUsers).toMatchObject({
    metrics: { 'recall@1': 0.5 },
    intervals: { 'recall@1': { users: 1 } },
  });
});

describe('comparisons', () => {
  it('leave out of truths and lists what either model was trained on, or does not know', async () => {
    const later = lastFirst(parse('1a 1b 1c 1d 1e 1g 2a 2f 3a 3b 5g'));
    const rows = encodeRows(parse('1g1 1f1 2g4 4f1 5f1'));
    const { first, second } = await compare([{ model }, { model: later }], rows, {
      metrics: ['hr@1', 'mae'],
    });
    expect([first.metrics, second.metrics]).toEqual([
      { 'hr@1': 1, mae: 3 },
      { 'hr@1': 1, mae: 3 },
    ]);
    expect([first, second].map(({ intervals }) => intervals!['hr@1'].users)).toEqual([2, 2]);
  });

  it('of kept scores take the users that both have, and agree with an evaluation of those', async () => {
    const metrics = ['recall@2', 'rmse', 'coverage@1'];
    const scored = (rows: Row[]) => measure(model, encodeRows(rows), { metrics });
    const [one, other] = [await scored(parse('1g5 2b3 3f4 3c1')), await scored(parse('2g3 3g1 4f2'))];
    const { first, second } = compareUserScores(one.userScores, other.userScores);
    const shared = summarise(await scored(parse('2b3 3f4 3c1'))).metrics;
    expect(first.metrics).toEqual({ 'recall@2': shared['recall@2'], rmse: shared.rmse });
    expect([first.intervals!.rmse.users, second.metrics['recall@2']]).toEqual([2, 1]);
  });
});

it('averages folds, and a segment over those that have it', async () => {
  const folds = await Promise.all(
    ['1g 2b', '2g'].map((rows) => measure(model, encodeRows(parse(rows)), { metrics: ['hr@1'] })),
  );
  const merged = summarise(mergeFolds(folds));
  expect(merged).toMatchObject({
    metrics: { 'hr@1': 0.75 },
    testRows: 3,
    intervals: { 'hr@1': { users: 2 } },
  });
  expect(scoresBySegment(merged as never, 'hr@1')['history of 5 to 19']).toEqual([1, 1]);
});

it('gives a side report the metrics that its rows define', async () => {
  const [rows, metrics] = [encodeRows(parse('1g5')), ['mae', 'r2']];
  expect((await evaluate(model, rows, { metrics, overallOnly: true })).metrics).toEqual({ mae: 1 });
  await expect(evaluate(model, rows, { metrics })).rejects.toThrow(/no variance/);
});
