import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { AlsModel } from '../../als/src/index.ts';
import { emptyRows, withOnes } from '../../kernel/src/index.ts';
import { PagedMatrix, PagedRows } from '../../resources/src/index.ts';
import { findDefect } from '../../serving/src/index.ts';
import { tableModel, type Rating } from '../../serving/test/table-model.ts';
import { ALSModel, type ALSOptions } from '../src/index.ts';
import { fit, tasteRows, toRows, useFolder, type Row } from './rows.ts';

const path = useFolder();
const rows = tasteRows({ users: 60, items: 40 });
const rated = (change: (rating: number, at: number) => number) =>
  rows.map((row, at) => ({ ...row, rating: change(row.rating, at) }));
const withOne = (rating: number) => [...rows, { user: 'u7', item: 'odd', rating }];
const implicit = { implicitPrefs: true };

async function fitted(data: Row[], options: ALSOptions, run = {}) {
  const warnings: string[] = [];
  const model = await fit(data, options, { onWarning: (message) => warnings.push(message), ...run });
  return { model, warnings, defect: await findDefect(ALSModel.unwrap(model)) };
}

describe('a healthy model has no defect', () => {
  // prettier-ignore
  test.each<[string, Row[], ALSOptions]>([
    ['rank 1', rows, { rank: 1, nonnegative: true }],
    ['two users of one item', toRows([[1, 1, 3], [2, 1, 3]]), {}],
    ['a toy whose ratings are all equal', toRows([[1, 1, 3], [1, 2, 3], [2, 3, 3], [2, 4, 3]]), { bias: true }],
    ['item biases with no factors', rows, { bias: true, regParam: 100 }],
    ['small ratings', rated((rating) => rating * 1e-9), { regParam: 1e-11 }],
    ['ratings far from 0', rated((rating) => rating + 1e6), { bias: true }],
    ['a heavy tail', rated((_, at) => (at % 10 ? 1 : 4 ** ((at / 10) % 14))), {}],
    ['ratings that are mostly all but 0', rated((rating, at) => (at % 3 ? 1e-17 : rating)), {}],
    ['negative ratings', rated((rating) => -rating), {}],
    ['alpha 0', rows, { ...implicit, alpha: 0 }],
    ['weights that decay has all but erased', rated(() => 1e-30), implicit],
  ])('%s', async (_, data, options) => {
    expect((await fitted(data, options)).defect).toBeUndefined();
  });
});

describe('a defect is found, with its cause, and warned of once', () => {
  const onlyOneLikes = rows.map((row) => ({ ...row, rating: row.user === 'u1' ? 1 : 0 }));
  test.each<[string, Row[], ALSOptions, string, RegExp]>([
    ['ratings of 0', rated(() => 0), {}, 'collapsed', /every score is 0\. Every rating is 0/],
    ['implicit dislikes', rated((rating) => -rating), implicit, 'collapsed', /No rating is above 0, and an/],
    ['nonnegative', rated((rating) => -rating), { nonnegative: true }, 'collapsed', /Turn nonnegative off/],
    ['decayed weights', onlyOneLikes, implicit, 'collapsed', /for 59 of the 60 users\. Only 1 .*halfLife/],
    ['equal ratings', rated(() => 3), { bias: true }, 'constant', /Every rating is 3, .*--implicit-prefs/],
    ['-3e38', withOne(-3e38), { bias: true }, 'nonFinite', /"u7" gave item "odd" a rating of -3e\+38.*=-10 /],
  ])('%s', async (_, data, options, kind, message) => {
    const { defect, warnings } = await fitted(data, options);
    expect(defect).toEqual({ kind, message: expect.stringMatching(message) });
    expect(warnings).toEqual([defect?.message]);
  });

  test.each<[Row[], ALSOptions, string]>([
    [rows, { regParam: 1e6 }, 'collapsed'],
    [rows, { ...implicit, regParam: 30 }, 'collapsed'],
    [rows, { regOffset: 1e4 }, 'collapsed'],
    [rated((rating) => rating / 1000), {}, 'collapsed'],
    [rows, { bias: true, regParam: 1e6 }, 'constant'],
  ])('too much regParam, and the value that is offered mends it (%#)', async (data, options, kind) => {
    const { defect } = await fitted(data, options);
    expect(defect).toEqual({ kind, message: expect.stringMatching(/regParam is \S+ which outweighs/) });
    const regParam = Number(/--reg-param (\S+)/.exec(defect!.message)![1]);
    expect((await fitted(data, { ...options, regParam })).defect).toBeUndefined();
  });

  test('a warm start from collapsed factors is not blamed on regParam', async () => {
    await (await fitted(rows, { regParam: 1e6 })).model.save(path('zeros'));
    const { defect } = await fitted(rows, {}, { warmStart: path('zeros') });
    expect(defect?.message).toContain('Fit once without --warm-start');
  });

  test('a huge rating or alpha is not blamed on too few ratings', async () => {
    const explicit = await fitted(withOne(1e30), {});
    expect(explicit.defect?.message).toMatch(
      /User "u7" gave item "odd" a rating of 1e\+30.*--max-rating 10 /,
    );
    expect(explicit.warnings.join()).not.toContain('Too few');

    const weighted = await fitted([{ ...rows[0], rating: 1e30 }, ...rows.slice(1)], implicit);
    expect(weighted.defect).toBeUndefined();
    expect(weighted.warnings).toEqual([expect.stringContaining('a rating of 1e+30')]);
    const { warnings } = await fitted(rows, { ...implicit, rank: 30, alpha: 1e30 });
    expect(warnings).toEqual([expect.stringContaining('Lower alpha')]);
  });

  test('in imported factors', async () => {
    const { params, users, items } = ALSModel.unwrap(await fit(rows, { rank: 1, maxIter: 1 })) as AlsModel;
    const side = ({ ids }, valueOf: (row: number) => number) => ({
      ids,
      factors: PagedMatrix.of(
        Float32Array.from({ length: ids.size }, (_, row) => valueOf(row)),
        1,
      ),
    });
    const history = PagedRows.of(withOnes(emptyRows(users.ids.size)));
    const kindOf = async (ofUser, ofItem) => {
      const parts = {
        params,
        history,
        meanRating: 0,
        users: side(users, ofUser),
        items: side(items, ofItem),
      };
      return (await findDefect(new AlsModel(parts)))?.kind;
    };
    const [one, rising] = [() => 1, (row: number) => 1e-12 * row];
    expect(await kindOf(one, rising)).toBeUndefined();
    expect(await kindOf(one, one)).toBe('constant');
    expect(await kindOf(() => 0, rising)).toBe('collapsed');
    expect(await kindOf(one, (row) => (row === 33 ? NaN : row))).toBe('nonFinite');
    const huge = (row: number) => (row === 33 ? 1e20 : row);
    expect(await kindOf(huge, huge)).toBe('nonFinite');
  });

  test('in a model with no factors, and in the weights of a ranker', async () => {
    const triples = rows.map(({ user, item, rating }) => [user, item, rating] as Rating);
    const kindOf = async (changes) => (await findDefect(tableModel(triples, changes)))?.kind;
    const always = (score: number) => ({ score: (users) => new Float32Array(users.length).fill(score) });
    expect(await kindOf({})).toBeUndefined();
    expect(await kindOf(always(2))).toBe('constant');
    expect(await kindOf(always(Infinity))).toBe('nonFinite');

    const vectors = ALSModel.unwrap(await fit(rows, { maxIter: 2 }));
    expect(await kindOf({ vectors, orderWeights: [0, 1e-9] })).toBeUndefined();
    expect(await kindOf({ vectors, orderWeights: [0, 0] })).toBe('constant');
    expect(await kindOf({ vectors, orderWeights: [1, NaN] })).toBe('nonFinite');
  });
});

describe('no answer holds a score that is not finite', () => {
  const huge = [0, 1, 2, 3].map((item) => ({ item: `i${item}`, rating: item === 2 ? 3.3e38 : 3e38 }));

  test.each<ALSOptions>([{}, { bias: true }, { nonnegative: true }])(
    'a fold-in, with %j',
    async (options) => {
      const model = await fit(rows, options);
      await expect(model.recommendForHistory(huge, 5)).rejects.toMatchObject({
        code: 'FIT_OVERFLOW',
        message: expect.stringMatching(/item "i2" a rating of 3\.3e\+38, .*which reach 5\.$/),
      });
      const large = await model.recommendForHistory([{ item: 'i1', rating: 1e30 }], 5);
      expect(large.map(({ rating }) => Number.isFinite(rating))).toEqual(Array(5).fill(true));
    },
  );

  test('repeats that add up beyond float32', async () => {
    const model = await fit(rows, implicit);
    await expect(model.recommendForHistory([huge[0], huge[0]], 5)).rejects.toThrow(
      'The ratings of the item "i0" in the history add up to 6e+38',
    );
  });

  test('lists, predictions and explanations of a model that overflows', async () => {
    const { model, defect } = await fitted(withOne(3e38), { bias: true });
    const [, item, user] = /item "(\w+)" for user "(\w+)"/.exec(defect!.message)!;
    const refusal = { code: 'NOT_FINITE', message: expect.stringContaining('"odd" a rating of 3e+38') };
    await expect(model.recommendForAllUsers(41)).rejects.toMatchObject(refusal);
    await expect(model.recommendForAllItems(60)).rejects.toMatchObject(refusal);
    await expect(model.transform([{ user, item }])).rejects.toMatchObject(refusal);
    await expect(model.explain(user, item)).rejects.toMatchObject(refusal);
    expect(() => model.predict(user, item)).toThrow('is not a finite number');
    const cosines = (await model.similarItems('odd', 5)).map(({ score }) => Math.abs(score) <= 1.001);
    expect(cosines).toEqual(Array(5).fill(true));
  });

  test('a fit that overflows names the rating', async () => {
    // A newcomer to a warm start begins near 0, so their item must be all the larger.
    await (await fit(rows, { maxIter: 1 })).save(path('earlier'));
    const lone = [...rows, { user: 'lone', item: 'odd', rating: 3.4e38 }];
    await expect(fit(lone, { regParam: 0 }, { warmStart: path('earlier') })).rejects.toThrow(
      /beyond float32\. User "lone" gave item "odd"/,
    );
  });
});

test('the library publishes nothing that rests on a defect', async () => {
  const { model } = await fitted(rows, { regParam: 1e6 });
  const refusal = { code: 'DEFECTIVE_MODEL', message: expect.stringMatching(/^Nothing was published\. /) };
  writeFileSync(path('top.csv'), 'old');
  await expect(model.publish(path('top.csv'), 3)).rejects.toMatchObject(refusal);
  await expect(model.publishSimilar(path('top.csv'), 3)).rejects.toMatchObject(refusal);
  expect(readFileSync(path('top.csv'), 'utf8')).toBe('old');
  await model.publishSimilar(path('together.csv'), 3, { by: 'cooccurrence' });
  expect(existsSync(path('together.csv'))).toBe(true);
});
