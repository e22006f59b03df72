import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ALS, inspect, sql, type ALSModel } from '../src/index.ts';

const folder = mkdtempSync(join(tmpdir(), 'halfstep-explore-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function file(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const htmlOf = (result: object) => (result as { _toHtml(): string })._toHtml();
// More items than fit in one of DuckDB's chunks.
const rows = Array.from({ length: 5000 }, (_, at) => ({
  user: `0${at % 50}`,
  item: `i${at % 2101}`,
  rating: 1 + (at % 5),
}));
let model: ALSModel;
beforeAll(async () => {
  model = await new ALS({ rank: 3, maxIter: 2 }).fit(rows, { master: 'local[1]', home: folder });
});

describe('inspect', () => {
  const ratings = file('ratings.csv', 'user,item,rating,price\na,x,1,2\na,y,2,4\nb,x,3,6\nc,x,4,\n');

  test('counts, profiles the unused columns too, and tries thresholds', async () => {
    const found = await inspect(ratings, { clean: { minItemCount: 2 } });
    expect(found).toMatchObject({
      interactions: 4,
      users: 3,
      items: 2,
      kept: { interactions: 3, users: 3, items: 1 },
    });
    expect(found.columns[3]).toMatchObject({ name: 'price', nulls: 1, numbers: { mean: 4, deviation: 2 } });
    expect(found.correlations[0].pearson).toBeCloseTo(1);
    expect(htmlOf(found)).toContain('itemCount drops 1 row of 1 item.');
    expect((await inspect(ratings, { clean: { minItemCount: 9 } })).kept).toMatchObject({ interactions: 0 });
  });

  test('describes a table that is not interactions, unless the options say that it is', async () => {
    const movies = file('movies.csv', 'movieId,title\n1,Up\n2,Heat\n');
    const found = await inspect(movies);
    expect(found).toMatchObject({ rows: 2, note: expect.stringContaining('holds the user') });
    expect(found.users).toBeUndefined();
    await expect(inspect(movies, { itemCol: 'title' })).rejects.toMatchObject({ code: 'MISSING_COLUMN' });
    await expect(inspect(movies, { clean: { minItemCount: 2 } })).rejects.toMatchObject({
      code: 'MISSING_COLUMN',
    });
  });

  test('refuses a wrong column and a bad row', async () => {
    await expect(inspect(ratings, { userCol: 'usr' })).rejects.toMatchObject({ code: 'UNKNOWN_COLUMN' });
    await expect(inspect(file('bad.csv', 'user,item,rating\na,x,1\nb,x,good\n'))).rejects.toThrow('line 3');
  });
});

describe('sql', () => {
  test('types a text file by all of its rows, and keeps ids as text', async () => {
    const plain = Array.from({ length: 3000 }, (_, at) => `${at},${at},${at},${at},2024-01-02,true`);
    const path = file(
      'late.csv',
      ['userId,code,size,huge,day,seen', ...plain, '7,007,1.5,99999999999999999999,,FALSE'].join('\n'),
    );
    const last = {
      userId: '7',
      code: '007',
      size: 1.5,
      huge: '99999999999999999999',
      day: null,
      seen: false,
    };
    expect(await sql('FROM t OFFSET 3000', { tables: { t: path } })).toEqual([last]);
    expect(await sql(`FROM '${path}' OFFSET 3000`)).toEqual([last]);
    expect(
      await sql('SELECT sum(x) AS x FROM t', {
        tables: { t: { source: file('comma.csv', 'n;x\na;1,5\nb;2\n'), decimal: ',' } },
      }),
    ).toEqual([{ x: 3.5 }]);
  });

  test('keeps the ids of a file named after a comma, and says how to compare one with a number', async () => {
    const tables = `(SELECT 1) k, '${file('ids.csv', 'id,v\n1e3,a\n1.10,b\n')}'`;
    expect(await sql(`SELECT id FROM ${tables}`)).toEqual([{ id: '1e3' }, { id: '1.10' }]);
    await expect(sql(`FROM ${tables} WHERE id > 1`)).rejects.toThrow('try_cast(id AS BIGINT)');
  });

  test('rounds no value', async () => {
    const query = `SELECT 9007199254740993 AS big, sum(2) AS small, (2::HUGEINT << 100) AS huge, 0.1::FLOAT AS f, 1.50 AS d,
      1234567890123456.78 AS wide, NULL::INT AS none, [0.1::FLOAT] AS list, [9007199254740993] AS ids, {a: 'x'} AS struct, 1 AS f`;
    expect(await sql(query)).toEqual([
      {
        big: '9007199254740993',
        small: 2,
        huge: String(2n << 100n),
        f: 0.1,
        d: 1.5,
        wide: '1234567890123456.78',
        none: null,
        list: [0.1],
        ids: '[9007199254740993]',
        struct: { a: 'x' },
        f_1: 1,
      },
    ]);
  });

  test('runs scripts, with semicolons in text and comments', async () => {
    const script = `CREATE TABLE t AS SELECT 'a;''b' AS "x;", $$;$$ AS y, E'\\';' AS z; -- one; two\n /* ; */ FROM t -- end`;
    expect(await sql(script)).toEqual([{ 'x;': "a;'b", y: ';', z: "';" }]);
    expect(await sql("PIVOT (SELECT 'k' AS a) ON a")).toEqual([{ k: 1 }]);
  });

  test('fails when a late row does, where a stream would just end', async () => {
    await expect(sql("SELECT if(i = 900000, error('late'), i) FROM range(1000000) t(i)")).rejects.toThrow(
      'late',
    );
  });

  test('names the tables that there are, and installs nothing', async () => {
    await expect(sql('FROM histroy', { model })).rejects.toThrow('Did you mean "history"?');
    await expect(sql(`/* */ INSTALL none FROM '${folder}'`)).rejects.toThrow(
      'downloads no DuckDB extensions',
    );
  });

  test('stops on its signal', async () => {
    const signal = AbortSignal.timeout(300);
    await expect(sql('SELECT sum(i) FROM range(100000000000000) t(i)', { signal })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test("has the model's own factors, history and lists", async () => {
    const factors = await sql<{ id: string; features: number[] }>('FROM item_factors', { model });
    expect(factors.map(({ id, features }) => ({ id, features: Float32Array.from(features) }))).toEqual(
      model.itemFactors,
    );
    const sorted = 'ORDER BY user, item';
    expect(await sql(`FROM History ${sorted}`, { model })).toEqual(
      await sql(`FROM t ${sorted}`, { tables: { t: rows } }),
    );
    const master = 'local[1]';
    const lists = await model.recommendForAllUsers(2, { master });
    expect(await sql('SELECT user, item FROM recommendations', { model, top: 2, master })).toEqual(
      lists.flatMap(({ user, recommendations }) => recommendations.map(({ item }) => ({ user, item }))),
    );
  });

  test('computes recommendations only for a query that reads them', async () => {
    const options = { model, master: 'no such master' };
    expect(await sql('SELECT count(*) AS recommendations FROM user_factors', options)).toEqual([
      { recommendations: 50 },
    ]);
    await expect(sql('FROM recommendations', options)).rejects.toMatchObject({ code: 'BAD_MASTER' });
  });
});

describe('in a notebook', () => {
  test('results are tables, and still plain data', async () => {
    const options = { master: 'local[1]' };
    const results = [
      model.userFactors,
      await model.transform(rows),
      await model.recommendForAllUsers(3, options),
      await model.recommendForHistory(['i1'], 3, options),
      await model.similarItems('i1', 3, options),
      await model.similarForAllItems(1, options),
      await model.evaluate(rows, { ...options, metrics: ['rmse'] }),
    ];
    for (const result of results) {
      expect(htmlOf(result)).toContain('<td');
      expect(Reflect.get(result, Symbol.for('Jupyter.display'))()).toEqual({ 'text/html': htmlOf(result) });
      deepStrictEqual(result, structuredClone(result));
    }
    expect(htmlOf(results[6])).toMatch(
      /rmse<.*>50<.*>[\d.]+ \([\d.]+ to [\d.]+\)<.*(better by|worse by|no clear).*by segment/s,
    );
    expect(htmlOf(results[2])).toContain('first 20 of 150 rows');
    expect(htmlOf(results[2]).match(/<tr>/g)).toHaveLength(21);
  });

  test('text stays text', async () => {
    const html =
      htmlOf(await sql(`SELECT '<script>' AS "<b>"`)) + htmlOf(await inspect([{ '<b>': '<script>' }]));
    expect(html).not.toMatch(/<script>|<b>/);
    expect(html).toContain('&#60;script&#62;');
  });
});
