import { Labels } from '@halfstep/interactions';
import { emptyRows, withOnes } from '@halfstep/kernel';
import type { Model } from '@halfstep/model';
import { PagedRows } from '@halfstep/resources';
import { collectRows, type ResultTable } from '@halfstep/tables';
import { describe, expect, test, vi } from 'vitest';
import { encodeRows } from '../../interactions/test/encoded-rows.ts';
import { explain } from '../src/explain.ts';
import type { UserEvent } from '../src/events.ts';
import { allowedRows, findRow } from '../src/lookup.ts';
import { predict } from '../src/predict.ts';
import type { QueryOptions } from '../src/query.ts';
import { recommend, recommendForAllUsers } from '../src/recommend.ts';
import { recommendForItems } from '../src/recommend-users.ts';
import { findSimilar } from '../src/similar.ts';
import { tableModel, type Rating } from './table-model.ts';

/** Popularity is b 3, c 2, d 1 and e 1. Everyone dislikes a. */
const RATINGS: Rating[] = [
  ...['ann', 'bob', 'cy'].flatMap((user): Rating[] => [
    [user, 'a', -1],
    [user, 'b', 1],
  ]),
  ['ann', 'c', 4],
  ['bob', 'c', 1],
  ['bob', 'd', 1],
  ['cy', 'e', 2],
];
const model = tableModel(RATINGS);
const named = tableModel(RATINGS, {
  items: { ...model.items, labels: Labels.of(['b', 'Bee', 'Twin', 'Twin', null]) },
});

const recommendForUsers = (each: Model, users: string[], options: QueryOptions) =>
  recommend(
    each,
    users.map((user) => ({ user })),
    options,
  );
const recommendForHistory = (each: Model, events: UserEvent[], options: QueryOptions) =>
  recommend(each, [{ events }], options);

async function pairs(table: ResultTable | Promise<ResultTable>, ...more: string[]) {
  const { columns } = await table;
  const names = [columns[0].name, columns[2].name, ...more];
  return (await collectRows(await table)).map((row) => names.map((name) => row[name]).join(' '));
}

describe('lists for users', () => {
  test('come in the order asked, once for each user, without what was seen', async () => {
    expect(await pairs(recommendForUsers(model, ['cy', 'bob', 'cy'], { n: 2 }), 'rank')).toEqual([
      'cy d 1',
      'cy c 2',
      'bob e 1',
    ]);
    expect(await pairs(recommendForUsers(model, ['cy'], { n: 1, includeSeen: true }))).toEqual(['cy e']);
  });

  test('refuse, skip or fall back for an unknown user, as asked', async () => {
    const onWarning = vi.fn();
    const ask = (coldUsers?) => recommendForUsers(model, ['zed', 'ann'], { n: 1, coldUsers, onWarning });
    expect(() => ask()).toThrow('The model has no user "zed"');
    expect(await pairs(ask('skip'))).toEqual(['ann e']);
    expect(await pairs(ask('popular'), 'source', 'score')).toEqual(['zed b popular 1', 'ann e table 4']);
    expect(onWarning.mock.calls.flat()).toEqual([
      expect.stringContaining('there is no list'),
      expect.stringContaining('of popular items'),
    ]);
  });

  test('do not head a cold list with an item that everyone disliked, unless ratings are explicit', async () => {
    const cold = (each: Model) => pairs(recommendForUsers(each, ['zed'], { n: 5, coldUsers: 'popular' }));
    expect((await cold(model)).join()).toBe('zed b,zed c,zed e,zed d,zed a');
    const explicit = tableModel(RATINGS, { params: { ...model.params, implicitPrefs: false } });
    expect((await cold(explicit)).join()).toBe('zed b,zed a,zed c,zed e,zed d');
  });

  test('leave out of a cold list what the user had, what is blocked and what is not eligible', async () => {
    const choosy = tableModel(RATINGS, { eligible: Uint8Array.of(1, 1, 1, 1, 0) });
    const lists = await pairs(
      recommendForAllUsers(choosy, { n: 5, block: ['a'] }, [{ id: 'zed', seen: [3, 1, 3] }]),
    );
    expect(lists.filter((row) => row.startsWith('zed'))).toEqual(['zed c']);
  });

  test('have no popular items to fall back on in a model with no ratings', () => {
    const bare = tableModel(RATINGS, { history: PagedRows.of(withOnes(emptyRows(3))) });
    expect(() => recommendForUsers(bare, ['zed'], { n: 1, coldUsers: 'popular' })).toThrow('has no user');
  });

  test.each([0, 1.5, NaN, 100_001])('cannot have %s entries', (n) => {
    expect(() => recommendForAllUsers(model, { n })).toThrow('from 1 to 100,000');
  });
});

describe('names', () => {
  test('are ids before they are labels, and a shared label is refused', () => {
    expect(['b', 'Bee', 'bee', ''].map((name) => findRow(named.items, 'item', name))).toEqual([1, 1, -1, -1]);
    expect(() => findRow(named.items, 'item', 'Twin')).toThrow('2 items are named "Twin": ids "c", "d"');
  });

  test('in a list stand for every item with that label, and a block beats an allow', () => {
    expect([...allowedRows(named.items, 'item', { allow: ['Twin', 'e'], block: ['d'] })!]).toEqual([
      0, 0, 1, 0, 1,
    ]);
    expect(allowedRows(named.items, 'item', {})).toBeUndefined();
    expect(() => allowedRows(named.items, 'item', { allow: ['e'], block: ['e'] })).toThrow('leave none');
  });

  test('that leave a list empty are warned of', async () => {
    const onWarning = vi.fn();
    expect(await pairs(recommendForAllUsers(model, { n: 2, allow: ['c', 'zz'], onWarning }))).toEqual([
      'cy c',
    ]);
    expect(onWarning.mock.calls.flat()).toEqual([
      expect.stringContaining('lacks: "zz"'),
      expect.stringContaining('2 lists came out empty'),
    ]);
  });
});

describe('a history', () => {
  const folded = async (params, entries: UserEvent[]) => {
    const topForHistory = vi.fn(model.topForHistory);
    const spied = tableModel(RATINGS, { topForHistory, params: { ...model.params, ...params } });
    await pairs(recommendForHistory(spied, entries, { n: 1 }));
    const { columns, values } = topForHistory.mock.calls[0][0];
    return Array.from(columns, (item, at) => `${model.items.ids.id(item)}=${values[at]}`).join(' ');
  };

  test.each([
    ['sum', 'b=1 d=5'],
    ['latest', 'b=1 d=3'],
    ['keep', 'b=1 d=2 d=3'],
  ])('treats a repeat as training did: %s', async (duplicates, expected) => {
    expect(
      await folded({ duplicates }, [{ item: 'd', rating: 2 }, { item: 'b' }, { item: 'd', rating: 3 }]),
    ).toBe(expected);
  });

  test('gives an unrated item the highest training rating in an explicit model', async () => {
    expect(await folded({ implicitPrefs: false }, [{ item: 'b' }])).toBe('b=4');
  });

  test('passes over unknown items with a warning', async () => {
    const onWarning = vi.fn();
    expect(
      await pairs(recommendForHistory(model, [{ item: 'e' }, { item: 'zz' }], { n: 1, onWarning })),
    ).toEqual(['history d']);
    expect(onWarning).toHaveBeenCalledWith(expect.stringContaining('"zz"'));
  });

  test.each([
    [[{ item: 'zz' }], 'has no item "zz"'],
    [[{ item: 'a', rating: 1e39 }], 'needs a finite number'],
  ])('%j is refused', (entries, message) => {
    expect(() => recommendForHistory(model, entries, { n: 1 })).toThrow(message);
  });
});

test('predictions keep the order of their rows, and cold rows are NaN or dropped', async () => {
  const rows = encodeRows([
    ['zed', 'c'],
    ['bob', 'c'],
    ['bob', 'zz'],
  ]);
  const predictions = async (strategy?: string) =>
    (await collectRows(predict(model, rows, strategy).table)).map(({ prediction }) => prediction);
  expect(predict(model, rows).coldRows).toBe(2);
  expect(await predictions()).toEqual([NaN, Math.fround(2.01), NaN]);
  expect(await predictions('DROP')).toEqual([Math.fround(2.01)]);
});

test('an explanation names its terms, largest first', async () => {
  const terms = [
    { kind: 'feature', feature: { name: 'price', value: 7 }, contribution: -1 },
    { kind: 'history', rated: { item: 1, rating: 4 }, contribution: 3 },
  ] as const;
  expect(await explain({ ...named, explain: async () => ({ score: 2, terms }) }, 'ann', 'e')).toEqual({
    ...{ user: 'ann', item: 'e', label: null, score: 2 },
    contributions: [
      { kind: 'history', item: 'b', label: 'Bee', rating: 4, contribution: 3 },
      { kind: 'feature', item: null, label: 'price', rating: null, value: 7, contribution: -1 },
    ],
  });
});

test('co-occurrence needs no factors, and ignores dislikes', async () => {
  const near = await collectRows(await findSimilar(model, 'items', ['c'], { n: 5, by: 'cooccurrence' }));
  expect(near.map(({ similar, score }) => [similar, score])).toEqual([
    ['b', expect.closeTo(2 / Math.sqrt(6), 6)],
    ['d', expect.closeTo(1 / Math.sqrt(2), 6)],
  ]);
});

test.each<[string, () => unknown]>([
  ['NO_FACTORS', () => findSimilar(model, 'items', ['c'], { n: 1 })],
  ['NO_FACTORS', () => recommendForItems(model, ['c'], { n: 1 })],
  ['NO_HISTORY', () => explain(model, 'ann', 'e')],
  [
    'NO_SETTINGS',
    () => recommendForHistory({ ...model, topForHistory: undefined }, [{ item: 'a' }], { n: 1 }),
  ],
])('what needs a capability that the model lacks is refused: %s', async (code, ask) => {
  await expect(async () => ask()).rejects.toMatchObject({ code });
});
