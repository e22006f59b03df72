import { emptyRows, joinRows } from '@halfstep/kernel';
import type { TopOptions } from '@halfstep/model';
import { expect, test } from 'vitest';
import { TwoStageModel } from '../src/model.ts';
import { logRanks, presence, zScores } from '../src/pairs/normalise.ts';
import { gatherPool } from '../src/pairs/pool.ts';
import { pairSignals, USER_SIGNALS } from '../src/pairs/signals.ts';
import { smallStage } from './small-stage.ts';

/** A ranker with these weights, and 0 for every other feature. */
async function ranker(sources: string[], weights: Record<string, number>, served = 'ranker', settings = {}) {
  const stage = await smallStage(sources, settings);
  const context = await stage.contextOf(0);
  const pool = gatherPool(8, context.candidates, context.candidates, emptyRows(1));
  const names = pairSignals(context, pool).map(([name]) => name);
  expect(names).toEqual(expect.arrayContaining(Object.keys(weights)));
  const coefficients = names.map((name) => weights[name] ?? 0);
  return new TwoStageModel(stage, { names, denseWidth: names.length, coefficients, intercept: -1 }, served);
}

test('only a ranker that is served has weights that order lists, and those of the user alone are not among them', async () => {
  const ofUser = { [USER_SIGNALS[0]]: 3 };
  expect(new Set((await ranker(['popularity'], ofUser)).orderWeights)).toEqual(new Set([0]));
  expect((await ranker(['popularity'], {}, 'popularity')).orderWeights).toBeUndefined();
});

async function listOf(model: TwoStageModel, k: number, options?: TopOptions) {
  for await (const { rows, scores, origins } of model.top(Int32Array.of(0), k, options))
    return Array.from(
      rows.filter((item) => item >= 0),
      (item, at) => ({ item, score: scores[at], source: origins!.names[origins!.places[at]] }),
    );
  return expect.unreachable();
}
const shown = (list: Awaited<ReturnType<typeof listOf>>) =>
  list.map(({ item, source }) => `${item} ${source}`);

test('the weights order the candidates, and each is credited to the source that placed it highest', async () => {
  const sources = ['als', 'popularity'];
  expect(shown(await listOf(await ranker(sources, { 'als score': 1 }), 3))).toEqual([
    '2 als',
    '5 als',
    '4 popularity',
  ]);
  expect(shown(await listOf(await ranker(sources, { 'popularity score': 1 }), 3))).toEqual([
    '3 popularity',
    '4 popularity',
    '2 als',
  ]);
});

test('a pair has the same score under any length, mask or includeSeen', async () => {
  const model = await ranker(['als', 'cooccurrence'], {
    'als score': 1,
    'cooccurrence log rank': -0.5,
    'als proposed': 0.3,
  });
  const scores = new Map(
    (await listOf(model, 8, { includeSeen: true })).map(({ item, score }) => [item, score]),
  );
  for (const list of [
    await listOf(model, 2),
    await listOf(model, 5),
    await listOf(model, 2, { allowed: Uint8Array.of(0, 0, 0, 0, 1, 0, 0, 1) }),
  ]) {
    expect(list.length).toBeGreaterThan(1);
    for (const { item, score } of list)
      expect([score, (await model.explain(0, item)).score]).toEqual([scores.get(item), scores.get(item)]);
  }
});

test('a source that is served alone is filled with popular items, which never outscore its own', async () => {
  const list = await listOf(await ranker(['cooccurrence'], {}, 'cooccurrence'), 4);
  expect(shown(list)).toEqual(['2 cooccurrence', '3 cooccurrence', '4 popular', '5 popular']);
  expect(list.map(({ score }) => Math.sign(score))).toEqual([1, 1, 0, 0]);
});

test('ALS gets no credit for an item that it has no factors for', async () => {
  const model = await ranker(['als', 'trending'], { 'als score': 1 });
  expect(shown(await listOf(model, 1, { allowed: Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 1) }))).toEqual([
    '7 popular',
  ]);
  expect([...model.score(Int32Array.of(0, 0), Int32Array.of(2, 7))]).toEqual([7, NaN]);
});

test('a pool has the candidates first, then whatever else is asked about, each item once', () => {
  const proposals = (...lists: number[][]) => ({
    k: 2,
    tops: lists.map((rows) => ({ rows: Int32Array.from(rows), scores: new Float32Array(2) })),
  });
  const pool = gatherPool(9, proposals([4, 2], [2, -1]), proposals([7, 4], [4, -1]), joinRows([[2, 8]]));
  expect(
    [pool.columns, pool.candidateEnds, pool.offered.subarray(0, 4), pool.origins.subarray(0, 3)].map(
      (values) => [...values],
    ),
  ).toEqual([[4, 2, 7, 8], [2], [1, 0, 1, 0], [1, 0, 0]]);
});

test('scores are measured against the candidates alone', () => {
  const pool = { ...joinRows([[0, 1, 2, 3, 4, 5]]), candidateEnds: Int32Array.of(4) };
  const scores = Float32Array.of(1, 1, 3, 3, 4, 1e9);
  expect([...zScores(scores, pool)]).toEqual([-1, -1, 1, 1, 2, 10]);
  expect([
    ...zScores(
      scores.map(() => 2),
      pool,
    ),
  ]).toEqual([0, 0, 0, 0, 0, 0]);
  expect(Array.from(logRanks(scores, pool), (rank) => Math.round(Math.expm1(rank)))).toEqual([
    4, 4, 2, 2, 0, 0,
  ]);
  expect([...presence(scores.with(5, 3), Int32Array.of(2, 3), pool)]).toEqual([0, 0, 1, 1, 1, 0]);
});
