import { cpSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Home, readRunRecord } from '../../pipeline/src/index.ts';
import { readTrials } from '../../pipeline/src/tune/search-file.ts';
import { loadModel, withRefreshed } from '../../serving/src/index.ts';
import { ALSModel, submit } from '../src/index.ts';
import { useFolder } from './rows.ts';

// What users have stored must open for good: add a fixture for each new format version, and change none of these.
const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
const path = useFolder();

test.each([1, 2])('a model of version %i opens whole', async (version) => {
  const model = await ALSModel.load(fixture(`model-v${version}`));
  expect(model.params).toMatchObject({ rank: 2, bias: true });
  expect(model.predict('😀', 'a')).toBeCloseTo(3.8621, 4);
  expect(await model.recommendForUserSubset(['7'], 5)).toMatchObject([
    { recommendations: [{ item: 'b', label: '=B' }] },
  ]);
});

test('a model of version 3 keeps its rules, transform and baskets, and takes a refresh of version 1', async () => {
  const stored = await loadModel(fixture('model-v3'));
  const [model, refreshed] = [stored, await withRefreshed(stored, fixture('catalogue-v1'))].map((each) =>
    ALSModel.wrap(each),
  );
  const own = [
    { item: 'a', event: 'view', time: '2024-01-01' },
    { item: 'b', event: 'buy', time: '2024-01-09' },
    { item: 'b', event: 'view', time: '2024-01-10' },
  ];
  expect(await model.recommendForHistory(own, 5)).toMatchObject([
    { item: 'c', rating: expect.closeTo(0.1837, 4) },
    { item: 'f' },
  ]);
  expect(await model.similarItems('a', 1, { by: 'cooccurrence' })).toMatchObject([
    { id: 'c', score: expect.closeTo(0.5, 4) },
  ]);
  expect((await refreshed.recommendForHistory(own, 5)).map(({ label }) => label)).toEqual([
    'red shoe',
    'green shoe',
    'red cap',
  ]);
});

test('a fit goes on from a checkpoint of version 1', async () => {
  cpSync(fixture('home-v1'), path('home'), { recursive: true });
  const als = { rank: 2, bias: true, solver: 'cg', maxIter: 4, checkpointInterval: 2 } as const;
  const { model, record } = await submit(
    { interactions: fixture('ratings.csv'), als },
    { home: path('home') },
  );
  expect(record.resumedFrom).toBe(2);
  expect(model.predict('007', 'c')).toBeCloseTo(2.454, 3);
});

test('a run record and a search of version 1 open', async () => {
  const record = await readRunRecord(new Home(fixture('home-v1')), '20240331-030000-1a2b3c');
  expect(record).toMatchObject({ state: 'succeeded', counts: { users: 3 }, iterations: { length: 4 } });
  expect(await readTrials(fixture('search-v1.json'))).toEqual([{ params: { 'als.rank': 2 }, score: 0.25 }]);
});

// The same explicit ratings, among them dislikes of i15. Both models serve popularity, as ln(1 + users).
test.each([
  [1, { i13: 16, i11: 16, i7: 14 }],
  [2, { i13: 22, i15: 19, i11: 19 }],
])(
  'a ranker of version %i counts popularity as it was fitted to, even once saved again',
  async (version, users) => {
    const stored = await ALSModel.load(fixture(`ranker-with-dislikes-v${version}`));
    await stored.save(path(`ranker-${version}`));
    for (const model of [stored, await ALSModel.load(path(`ranker-${version}`))]) {
      const [{ recommendations }] = await model.recommendForUserSubset(['u3'], 3);
      expect(recommendations.map(({ item, rating }) => [item, Math.round(Math.expm1(rating))])).toEqual(
        Object.entries(users),
      );
    }
  },
);
