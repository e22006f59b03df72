import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SeededRandom } from '../../kernel/src/index.ts';
import { ALSModel, submit } from '../src/index.ts';
import { useFolder } from './rows.ts';
import { runShop, shop } from './shop.ts';

const path = useFolder();
const QUIET = { onWarning: () => undefined };
const [DAY, END] = [86_400, 1.7e9];
const eventWeights = { view: 1, cart: 3, buy: 10, return: -2 };

const random = new SeededRandom(4);
const draw = (user: string, time: number) => ({
  ...{ user, item: `i${random.between(0, 24)}`, rating: Math.ceil(random.logNormal(3, 1)), time },
  event: [...Object.keys(eventWeights), 'other'][random.between(0, 4)],
});
const rows = Array.from({ length: 600 }, (_, at) => draw(`u${at % 30}`, END - DAY * random.between(0, 90)));
const CLEANINGS = [
  {},
  { logScale: true },
  { eventWeights, unlistedEvents: 'drop' },
  { minRating: 2, maxRating: 9, logScale: true },
  { halfLife: '30d' },
  { eventWeights, unlistedEvents: 'drop', logScale: true, halfLife: '30d', asOf: '2023-12-01' },
];
const CASES = CLEANINGS.flatMap((clean) =>
  ['sum', 'latest', 'keep'].flatMap((duplicates) =>
    [true, false]
      .filter((implicit) => implicit || !clean.halfLife)
      .map((implicitPrefs) => ({ clean, duplicates, implicitPrefs })),
  ),
);

const train = ({ clean, ...als }, more = {}) =>
  submit(
    {
      interactions: { source: rows, eventCol: 'event' },
      clean,
      als: { rank: 3, maxIter: 2, bias: !als.implicitPrefs, ...als },
      ...more,
    },
    { home: path('home'), master: 'local[1]', out: path('model'), overwrite: true, ...QUIET },
  );
const near = (list) => list.map(({ item, rating }) => [item, expect.closeTo(rating, 3)]);
const pairs = (list) => list.map(({ item, rating }) => [item, rating]);

test.each(CASES)("a user's own rows folded in give that user's scores: %j", async (settings) => {
  await train(settings);
  const model = await ALSModel.load(path('model'));
  const all = { includeSeen: true, ...QUIET };
  for (const { user, recommendations } of await model.recommendForUserSubset(['u0', 'u11', 'u29'], 25, all)) {
    const own = rows.filter((row) => row.user === user);
    expect(pairs(await model.recommendForHistory(own, 25, all))).toEqual(near(recommendations));
    // What the model has already is not counted twice.
    expect(await model.recommendForHistory(own, 25, { ...all, user })).toEqual(recommendations);

    // The log of a decayed sum cannot be undone, so there a repeat is merged only roughly.
    const isRough = settings.clean.halfLife && settings.clean.logScale && settings.duplicates === 'sum';
    const newer = [1, 2, 3, 4]
      .map((day) => draw(user, END + 30 * day * DAY))
      .filter(({ item }) => !isRough || own.every((row) => row.item !== item));
    expect(pairs(await model.recommendForHistory(newer, 25, { ...all, user }))).toEqual(
      near(await model.recommendForHistory([...own, ...newer], 25, all)),
    );
  }
});

test.each(CLEANINGS.slice(1, 4))('evaluate gives the scores that the job gave: %j', async (clean) => {
  const source = Array.from({ length: 200 }, (_, at) => draw(`u${at % 30}`, END));
  const metrics = ['rmse', 'ndcg@5'];
  const { record } = await train(
    { clean, implicitPrefs: false },
    { evaluate: { test: { source }, metrics }, publish: { block: ['i1', 'i2', 'i3'] } },
  );
  const warnings: string[] = [];
  const evaluation = await (
    await ALSModel.load(path('model'))
  ).evaluate(source, { metrics, onWarning: (text) => warnings.push(text) });
  expect([evaluation.metrics, evaluation.baseline]).toEqual([
    record.evaluation!.metrics,
    record.evaluation!.baseline,
  ]);
  expect(/Dropped \d+ of the 200 rows/.test(warnings.join())).toBe(evaluation.testRows < 200);
});

test('a blocked item is no hit, for the model or its baseline', async () => {
  const source = rows.slice(0, 30).map(({ user }) => ({ user, item: 'i1' }));
  const scoresWith = async (block: string) => {
    const { model } = await train({ clean: {}, implicitPrefs: true }, { publish: { block: [block] } });
    const { metrics, baseline } = await model.evaluate(source, { metrics: ['recall@25'], ...QUIET });
    return [metrics['recall@25'], baseline['recall@25']];
  };
  expect([await scoresWith('i1'), await scoresWith('i2')]).toEqual([
    [0, 0],
    [1, 1],
  ]);
});

test('a time may be written in any usual way, and a wrong time or event is named', async () => {
  const { model } = await train({
    clean: { halfLife: '9d', eventWeights: { ...eventWeights, other: 0 } },
    implicitPrefs: true,
  });
  const at = (time, event = 'buy') => model.recommendForHistory([{ item: 'i1', event, time }, 'i2'], 3);
  const [seconds, date] = [END - 20 * DAY, new Date(1000 * (END - 20 * DAY))];
  for (const time of [1000 * seconds, String(seconds), date, date.toISOString()])
    expect(await at(time)).toEqual(await at(seconds));
  expect(await at(undefined)).toEqual(await at(END + DAY));
  expect(await at(undefined)).not.toEqual(await at(seconds));
  await expect(at('yesterday')).rejects.toThrow('The time of the item "i1" in the history is "yesterday"');
  await expect(at(END, 'bought')).rejects.toThrow(/"bought", which the model has no weight for.*"buy"/);
});

describe('a two-stage model', () => {
  test("takes fresh events for the latest of a known user's history", async () => {
    const batches: { users: number[]; recent: string[]; liked: number }[] = [];
    let ids;
    const spy = {
      name: 'spy',
      fit: ({ items }) => ((ids = items), {}),
      open(_, { users, recent, liked }) {
        batches.push({
          users: [...users],
          recent: Array.from(recent.columns, (row) => ids.id(row)),
          liked: liked.columns.length,
        });
        return {
          top: ({ k }) => ({
            rows: new Int32Array(users.length * k).fill(-1),
            scores: new Float32Array(users.length * k),
          }),
          score: ({ columns }) => new Float32Array(columns.length),
        };
      },
    };
    await runShop(
      path('home'),
      { ranker: { candidates: 20, recent: 4 } },
      { sources: [spy], out: path('ranked') },
    );
    const file = path('ranked/model.json');
    const saved = JSON.parse(readFileSync(file, 'utf8'));
    writeFileSync(file, JSON.stringify({ ...saved, ranker: { ...saved.ranker, served: 'ranker' } }));
    const model = await ALSModel.load(path('ranked'), { sources: [spy] });
    const own = shop()
      .rows.filter(({ user }) => user === 'u0')
      .sort((left, right) => right.timestamp - left.timestamp);
    const fresh = [
      { item: 'i17', time: 1.8e9 },
      { item: 'i353', time: 1.9e9 },
      { item: 'i5', time: 1.7e9 },
    ];

    const list = await model.recommendForHistory(fresh, 10, { user: 'u0' });
    expect(batches.at(-1)).toEqual({ users: [0], recent: ['i353', 'i17', 'i5', own[0].item], liked: 11 });
    const topicOf = ({ item }) => Number(item.slice(1)) % 12;
    expect(list.map(topicOf)).toContain(5);
    expect(list.filter(({ item }) => [...own, ...fresh].some((each) => each.item === item))).toEqual([]);
    expect((await model.recommendForHistory([], 10, { user: 'u0' })).map(topicOf)).not.toContain(5);
    await model.recommendForHistory(fresh, 10, { user: 'newcomer' });
    expect(batches.at(-1)).toEqual({ users: [-1], recent: ['i353', 'i17', 'i5'], liked: 3 });
  });
});
