import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Workspace } from '../../tables/src/index.ts';
import { Frame } from '../src/frame/frame.ts';
import { writeTable } from '../src/frame/write-table.ts';
import { CountVectorizer } from '../src/stages/count-vectorizer.ts';
import { SQLTransformer } from '../src/stages/sql-transformer.ts';
import { StringIndexer } from '../src/stages/string-indexer.ts';

const folder = await mkdtemp(join(tmpdir(), 'frame-test-'));
afterAll(() => rm(folder, { recursive: true }));

async function file(name: string, text: string) {
  await writeFile(join(folder, name), text);
  return join(folder, name);
}

const sql = (statement: string, frame: Frame) => new SQLTransformer({ statement }).transform(frame);
const everyKind = [
  {
    n: 1.5,
    b: true,
    t: new Date('2024-03-01T10:00:00.123Z'),
    's "x"': "it's 推薦",
    l: ['a', 'b,c'],
    d: [1, 2],
    v: { size: 4, indices: [1, 3], values: [2, 0.5] },
  },
  { n: null, b: null, t: null, 's "x"': null, l: null, d: [0, -1], v: { size: 4, indices: [], values: [] } },
  {
    n: -Infinity,
    b: false,
    t: new Date(-1),
    's "x"': '',
    l: [],
    d: [3, 4],
    v: { size: 4, indices: [0], values: [1] },
  },
];

describe('rows', () => {
  test('come back as they went in', () => {
    const frame = Frame.fromRows(everyKind);
    expect([...frame.columns.values()].map(({ kind }) => kind).join()).toBe(
      'number,boolean,time,text,list,dense,sparse',
    );
    expect(frame.toRows()).toEqual(everyKind);
    expect(frame.filter((row) => row !== 1).toRows()).toEqual([everyKind[0], everyKind[2]]);
  });

  test('may lack keys, and keep large integers whole', () => {
    const frame = Frame.fromRows([{ id: 1n, constructor: 2 }, { id: 2n ** 60n + 1n }]);
    expect(frame.toRows()).toEqual([
      { id: '1', constructor: 2 },
      { id: '1152921504606846977', constructor: null },
    ]);
  });

  test('of nulls alone pass as any kind', () => {
    expect(Frame.fromRows([{ a: null }]).column('a', 'number').values).toEqual(Float64Array.of(NaN));
  });

  test.each([
    [[{ a: 1 }, { a: '2' }], `Row 2 has '2' in the column "a", which must be a number`],
    [[{ a: [1] }, { a: [1, 2] }], 'as long as the others'],
    [[{ a: { size: 2, indices: [1, 0], values: [1, 1] } }], 'ascending indices'],
    [[{ a: new Date('x') }], 'a valid Date'],
    [[{ a: { b: 1 } }], 'must be text'],
    [[null], 'Row 1 is not an object'],
  ])('are refused when they do not fit: %j', (rows, message) => {
    expect(() => Frame.fromRows(rows)).toThrow(message);
  });

  test('a wrong column gets a remedy', () => {
    const frame = Frame.fromRows([{ stars: '1' }]);
    expect(() => frame.column('star')).toThrow('Did you mean "stars"?');
    expect(() => frame.column('stars', 'number')).toThrow('is text, where number is needed');
    expect(() => frame.with('b', { kind: 'text', values: [] })).toThrow('has 0 rows');
  });
});

describe('reading', { timeout: 30_000 }, () => {
  test('converts declared columns of a CSV file, and keeps the others as written', async () => {
    const path = await file(
      'a.csv',
      'id;size;ok;at;tags\n007;1,5;yes;31/01/2024;a, b\n8;;0;;"[""x,y""]"\n9;NULL;;01/02/2024;[\'p\', \'q\']\n',
    );
    const frame = await Frame.read(path, {
      kinds: { size: 'number', ok: 'boolean', at: 'time', tags: 'list' },
    });
    expect(frame.toRows()).toEqual([
      { id: '007', size: 1.5, ok: true, at: new Date('2024-01-31'), tags: ['a', 'b'] },
      { id: '8', size: null, ok: false, at: null, tags: ['x,y'] },
      { id: '9', size: null, ok: null, at: new Date('2024-02-01'), tags: ['p', 'q'] },
    ]);
  });

  test.each(['number', 'boolean', 'time', 'dense'])(
    'names the line of a value that is no %s',
    async (kind) => {
      const path = await file('b.csv', 'id,size\n1,\n2,big\n');
      await expect(Frame.read(path, { kinds: { size: kind } })).rejects.toThrow(
        /b.csv, line 3: "big" in the column "size"/,
      );
    },
  );

  test('reports rows that were left out', async () => {
    const frame = await Frame.read(await file('c.csv', 'id,size\n1,2\n2,3,4,5\n3,4\n'), {
      onBadRows: 'skip',
    });
    expect([frame.rowCount, frame.warnings]).toEqual([2, [expect.stringContaining('left out: 1')]]);
  });

  test("keeps Parquet's types", async () => {
    const [workspace, path] = [await Workspace.open(), join(folder, 'a.parquet')];
    await writeTable(workspace, 'kinds', Frame.fromRows(everyKind));
    await workspace
      .run(`COPY (SELECT *, 9007199254740993 AS big, 2.50 AS price FROM kinds) TO '${path}'`)
      .finally(() => workspace.close());
    expect((await Frame.read(path)).toRows()).toEqual(
      everyKind.map((row) => ({ ...row, big: '9007199254740993', price: 2.5 })),
    );
  });
});

describe('SQLTransformer', { timeout: 30_000 }, () => {
  test('passes every kind through, in order, over several chunks', async () => {
    const rows = Array.from({ length: 4200 }, (_, id) => ({ id, ...everyKind[id % 3] }));
    expect((await sql('SELECT * FROM __THIS__; ', Frame.fromRows(rows))).toRows()).toEqual(rows);
  });

  test('derives, filters and groups', async () => {
    const frame = Frame.fromRows([
      { a: 'x', n: 1 },
      { a: 'x', n: 2 },
      { a: '__THIS__', n: 5 },
    ]);
    const result = await sql(
      "SELECT a, sum(n) AS n, count(*) AS rows FROM __THIS__ WHERE a <> '__THIS__' GROUP BY a -- note",
      frame,
    );
    expect(result.toRows()).toEqual([{ a: 'x', n: 3, rows: 2 }]);
  });

  test('keeps labels and feature names, even with no rows', async () => {
    let frame = Frame.fromRows([{ a: 'x', l: ['p', 'q'] }]);
    for (const stage of [new StringIndexer({ inputCol: 'a' }), new CountVectorizer({ inputCol: 'l' })])
      frame = await (await stage.fit(frame)).transform(frame);
    for (const statement of ['FROM __THIS__', 'FROM __THIS__ LIMIT 0']) {
      const result = await sql(statement, frame);
      expect([result.column('a'), result.column('l')]).toMatchObject([
        { labels: ['x'] },
        { width: 2, names: ['p', 'q'] },
      ]);
    }
  });

  test('takes one SELECT, and no files', async () => {
    const frame = Frame.fromRows([{ stars: 1 }]);
    const path = await file('d.csv', 'a\n1\n');
    await expect(sql('SELECT star FROM __THIS__', frame)).rejects.toThrow(/SQLTransformer failed.*star/s);
    await expect(sql('SELECT 1; SELECT 2', frame)).rejects.toThrow('single SELECT');
    await expect(sql(`FROM read_csv('${path}')`, frame)).rejects.toThrow('disabled');
  });
});
