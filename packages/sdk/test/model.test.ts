import { cpSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ALSModel, type ALSOptions } from '../src/index.ts';
import { bitsOf, fit, tasteRows, useFolder } from './rows.ts';

const path = useFolder();
const rows = tasteRows();
const quiet = { onWarning: () => undefined };
const historyOf = (user: string) => rows.filter((row) => row.user === user);

describe.each<[string, ALSOptions]>([
  ['implicit', { implicitPrefs: true, alpha: 4, regOffset: 0.05 }],
  ['explicit', {}],
  ['biased', { bias: true }],
  ['nonnegative', { nonnegative: true }],
])('an %s model', (name, options) => {
  let model: ALSModel;
  beforeAll(async () => void (model = await fit(rows, { rank: 6, ...options })));

  test('recommends what brute force does, less what was seen', async () => {
    const lists = await model.recommendForAllUsers(5);
    expect(lists).toHaveLength(120);
    for (const { user, recommendations } of lists) {
      const seen = new Set(historyOf(user).map(({ item }) => item));
      const best = model.itemFactors
        .filter(({ id }) => !seen.has(id))
        .map(({ id }) => model.predict(user, id))
        .sort((a, b) => b - a);
      expect(recommendations).toHaveLength(Math.min(5, best.length));
      recommendations.forEach(({ item, rating }, place) => {
        expect(seen.has(item)).toBe(false);
        expect(rating).toBeCloseTo(best[place], 4);
        expect(rating).toBeCloseTo(model.predict(user, item), 4);
      });
    }
  });

  test("gives a user's own history that user's list", async () => {
    const [{ recommendations }] = await model.recommendForUserSubset(['u7'], 5);
    const folded = await model.recommendForHistory(historyOf('u7'), 5);
    expect(folded.map(({ item }) => item)).toEqual(recommendations.map(({ item }) => item));
    expect(folded[0].rating).toBeCloseTo(recommendations[0].rating, 3);
  });

  test('explains a score by the history, with next to nothing left over', async () => {
    const { score, contributions } = await model.explain('u7', 'i3');
    const sumOf = (terms: typeof contributions) =>
      terms.reduce((sum, { contribution }) => sum + contribution, 0);
    expect(score).toBe(model.predict('u7', 'i3'));
    expect(sumOf(contributions)).toBeCloseTo(score, 5);
    expect(sumOf(contributions.filter(({ kind }) => kind === 'remainder'))).toBeCloseTo(0, 3);
    expect(contributions.filter(({ kind }) => kind === 'history')).toHaveLength(historyOf('u7').length);
  });

  test('is the same after saving and loading', async () => {
    await model.save(path(name));
    const loaded = await ALSModel.load(path(name));
    expect(bitsOf(loaded)).toBe(bitsOf(model));
    expect(loaded.params).toEqual(model.params);
    expect(await loaded.recommendForAllItems(3)).toEqual(await model.recommendForAllItems(3));
  });
});

describe('serving', () => {
  let model: ALSModel;
  beforeAll(async () => void (model = await fit(rows, { implicitPrefs: true, rank: 4 })));

  test('transform keeps the order, and marks or drops cold rows', async () => {
    const pairs = [
      { user: 'u2', item: 'i1' },
      { user: 'nobody', item: 'i1' },
      { user: 'u1', item: 'i2' },
    ];
    const predictions = pairs.map((pair) => ({ ...pair, prediction: model.predict(pair.user, pair.item) }));
    expect(predictions[1].prediction).toBeNaN();
    expect(await model.transform(pairs)).toEqual(predictions);
    expect(await model.transform(pairs, { coldStartStrategy: 'drop' })).toEqual([
      predictions[0],
      predictions[2],
    ]);
  });

  test('allow and block lists still fill the list', async () => {
    const itemsFor = async (n: number, options = {}) =>
      (
        await model.recommendForUserSubset(['u1'], n, { includeSeen: true, ...options })
      )[0].recommendations.map(({ item }) => item);
    const all = await itemsFor(1000);
    expect(all).toHaveLength(80);
    expect(await itemsFor(5, { block: all.slice(0, 10) })).toEqual(all.slice(10, 15));
    expect(await itemsFor(3, { allow: all.slice(60), block: [all[60]] })).toEqual(all.slice(61, 64));
    await expect(itemsFor(3, { allow: ['nothing'], ...quiet })).rejects.toThrow('leave none');
  });

  test('an unknown user is left out, refused or served popular items', async () => {
    const users = ['u3', 'nobody', 'u1', 'u3'];
    expect((await model.recommendForUserSubset(users, 2, quiet)).map(({ user }) => user)).toEqual([
      'u3',
      'u1',
    ]);
    await expect(model.recommendForUserSubset(users, 2, { coldUsers: 'error' })).rejects.toThrow(
      'no user "nobody"',
    );
    const lists = await model.recommendForUserSubset(users, 2, { coldUsers: 'popular', ...quiet });
    expect(lists.map(({ user, recommendations }) => `${user} ${recommendations[0].source}`)).toEqual([
      'u3 als',
      'nobody popular',
      'u1 als',
    ]);
    const mostUsers = Math.max(
      ...model.itemFactors.map(({ id }) => rows.filter(({ item }) => item === id).length),
    );
    expect(lists[1].recommendations[0].rating).toBeCloseTo(mostUsers / 120);
  });

  test('similar items share a taste, and never include the item itself', async () => {
    const neighbours = await model.similarItems('i5', 1000);
    expect(neighbours).toHaveLength(79);
    expect(neighbours.map(({ id }) => id)).not.toContain('i5');
    expect(neighbours.slice(0, 10).map(({ id }) => Number(id.slice(1)) % 4)).toEqual(Array(10).fill(1));
  });

  test('one id is not taken for a list of letters', async () => {
    expect(await model.recommendForUserSubset('u12', 1)).toMatchObject([{ user: 'u12' }]);
  });
});

describe('a saved model', () => {
  beforeAll(async () => (await fit(rows, { maxIter: 1 })).save(path('whole')));
  const copy = (name: string) => (cpSync(path('whole'), path(name), { recursive: true }), path(name));

  test('is refused when truncated, altered or newer', async () => {
    truncateSync(join(copy('cut'), 'items.arrow'), 500);
    await expect(ALSModel.load(path('cut'))).rejects.toThrow(/damaged: items.arrow has 500 bytes/);

    const bytes = readFileSync(join(copy('altered'), 'users.arrow'));
    bytes[bytes.length >> 1] ^= 1;
    writeFileSync(join(path('altered'), 'users.arrow'), bytes);
    await expect(ALSModel.load(path('altered'))).rejects.toThrow('fails its checksum');

    const manifest = join(copy('newer'), 'model.json');
    writeFileSync(
      manifest,
      JSON.stringify({ ...JSON.parse(readFileSync(manifest, 'utf8')), formatVersion: 99 }),
    );
    await expect(ALSModel.load(path('newer'))).rejects.toThrow(/version 99.*Upgrade halfstep/);
  });

  test('replaces only a model, and only when told to', async () => {
    const model = await fit(rows, { rank: 2, maxIter: 1 });
    await expect(model.save(copy('taken'))).rejects.toThrow(/already exists.*\{ overwrite: true \}/);
    await model.save(path('taken'), { overwrite: true });
    expect((await ALSModel.load(path('taken'))).rank).toBe(2);

    mkdirSync(path('photos'));
    writeFileSync(path('photos/cat.jpg'), 'purr');
    await expect(model.save(path('photos'), { overwrite: true })).rejects.toThrow('is not a model');
  });

  test("goes to Spark's format and back with its predictions, bias terms included", async () => {
    const numbered = rows.map((row) => ({
      ...row,
      user: String(row.user).slice(1),
      item: String(row.item).slice(1),
    }));
    const model = await fit(numbered, { bias: true });
    await model.exportSpark(path('spark'));
    expect(await (await ALSModel.importSpark(path('spark'))).transform(numbered)).toEqual(
      await model.transform(numbered),
    );

    await (await ALSModel.importSpark(path('spark'))).save(path('bare'));
    const history = [{ item: 1, rating: 5 }];
    await expect((await ALSModel.load(path('bare'))).recommendForHistory(history, 1)).rejects.toThrow(
      'Import it again',
    );
    const told = await ALSModel.importSpark(path('spark'), { regParam: 0.1 });
    expect(await told.recommendForHistory(history, 1)).toHaveLength(1);
  });
});
