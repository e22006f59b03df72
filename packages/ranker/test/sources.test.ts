import { allRows, emptyRows, joinRows } from '@halfstep/kernel';
import { popularityRanking, topOfRanking } from '@halfstep/model';
import { expect, test } from 'vitest';
import { TwoStageModel } from '../src/model.ts';
import { rankerSchema } from '../src/settings.ts';
import { chooseSources } from '../src/sources/built-in.ts';
import { sourcesThatFit } from '../src/sources/footprint.ts';
import { SOURCE_NAMES } from '../src/sources/names.ts';
import { smallStage } from './small-stage.ts';

const everything = new Uint8Array(8).fill(1);
const searchOf = async (source: string, user = 0, own?) =>
  (await (await smallStage([source], {}, own)).contextOf(user)).searches[0];

// User 0 took the items 0 and 1, and disliked item 6.
test.each([
  ['als', [2, 5, 4, 3, 7]],
  ['popularity', [3, 4, 2, 5]],
  ['trending', [5, 4, 3, 2]],
  ['curation', [5, 4, 3]],
  ['cooccurrence', [2, 3]],
  ['similarUsers', [2, 3]],
  ['content', [7, 2]],
])('%s proposes %j', async (source, expected) => {
  const { rows } = (await searchOf(source)).top({
    k: 5,
    exclude: joinRows([[0, 1, 6]]),
    allowed: everything,
  });
  expect([...rows]).toEqual([...expected, -1, -1, -1].slice(0, 5));
});

test.each(SOURCE_NAMES)('%s obeys a mask, and scores what it proposes as it ranked it', async (source) => {
  const search = await searchOf(source);
  const exclude = joinRows([[0, 1, 6]]);
  const { rows, scores } = search.top({ k: 2, exclude, allowed: everything });
  expect([...search.score(joinRows([rows]))]).toEqual(
    Array.from(scores, (score) => expect.closeTo(score, 5)),
  );
  expect(search.top({ k: 1, exclude, allowed: everything.with(rows[0], 0) }).rows[0]).toBe(rows[1]);
  expect(search.score(joinRows([allRows(8)])).filter(Number.isFinite)).toHaveLength(8);
});

test("the source popularity orders items as a cold user's list does", async () => {
  const model = new TwoStageModel(await smallStage(['popularity']), {}, 'popularity');
  const wanted = { k: 6, exclude: emptyRows(1), allowed: everything };
  expect((await searchOf('popularity')).top(wanted).rows).toEqual(
    topOfRanking(popularityRanking(model), wanted).rows,
  );
});

test.each([
  ['which is excluded or not allowed', { rows: Int32Array.of(0, -1, -1), scores: new Float32Array(3) }],
  ['each with k places', { rows: Int32Array.of(2), scores: new Float32Array(1) }],
  ['finite scores', { rows: Int32Array.of(2, -1, -1), scores: Float32Array.of(NaN, 0, 0) }],
])("a library user's source that breaks the contract is named: %s", async (message, top) => {
  const own = {
    name: 'mine',
    fit: () => ({}),
    open: () => ({ top: () => top, score: () => new Float32Array(0) }),
  };
  await expect(searchOf('mine', 0, [own])).rejects.toThrow(new RegExp(`"mine".*${message}`));
});

test('by default a job uses every source that its data allows, and one that cannot work is refused', () => {
  const bare = { hasTime: false, hasItems: false, hasContent: false };
  expect(chooseSources(rankerSchema.parse({}), bare)).toEqual([
    'als',
    'popularity',
    'cooccurrence',
    'similarUsers',
  ]);
  expect(() => chooseSources(rankerSchema.parse({ sources: ['trending'] }), bare)).toThrow(
    'interactions.timeCol',
  );
  expect(() => chooseSources(rankerSchema.parse({}), bare, [{ name: 'ranker' }])).toThrow(
    'cannot be named "ranker"',
  );
});

test('the sources that do not fit are left out, the largest first, and popularity stands in for all', () => {
  const sizes = { ratings: 1e6, users: 1000, items: 1000, width: 10 };
  const wanted = ['als', 'popularity', 'cooccurrence', 'similarUsers'];
  expect(sourcesThatFit(wanted, sizes, 1e9)).toEqual(wanted);
  expect(sourcesThatFit(wanted, sizes, 25e6)).toEqual(['als', 'popularity', 'cooccurrence']);
  expect(sourcesThatFit(wanted, { ...sizes, ratings: 2 ** 31 }, 1e15)).toEqual(['als', 'popularity']);
  expect(sourcesThatFit(['similarUsers'], sizes, 1e6)).toEqual(['popularity']);
});
