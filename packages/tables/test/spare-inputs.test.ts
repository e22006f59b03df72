import { linkSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { filesReadBy } from '../src/sql/named-files.ts';
import { checkFolderSpares, checkSinksSpare } from '../src/write/spare-inputs.ts';

const folder = mkdtempSync(join(tmpdir(), 'halfstep-spare-'));
afterAll(() => rmSync(folder, { recursive: true }));
const at = (name: string) => join(folder, name);
for (const name of ['a.csv', 'b.csv', 'days/1.csv', 'model/model.json', 'model/users.arrow']) {
  mkdirSync(dirname(at(name)), { recursive: true });
  writeFileSync(at(name), 'x');
}
symlinkSync('a.csv', at('link.csv'));
linkSync(at('a.csv'), at('hard.csv'));
symlinkSync('../b.csv', at('days/2.csv'));
symlinkSync('days', at('latest'));
symlinkSync('days/new.csv', at('dangling.csv'));
symlinkSync('loop.csv', at('loop.csv'));

test.each([
  ['a.csv', 'a.csv', 'would be lost'],
  ['a.csv', 'link.csv', 'would be lost'],
  ['link.csv', 'a.csv', 'would be lost'],
  ['a.csv', 'hard.csv', 'would be lost'],
  ['days', 'latest/1.csv', 'would be lost'],
  ['days', 'b.csv', 'would be lost'],
  ['days/*.csv', 'b.csv', 'would be lost'],
  ['days', 'days/out/top.parquet', 'the next run'],
  ['days', 'dangling.csv', 'the next run'],
  ['latest/[0-9].c?v', 'days/3.csv', 'the next run'],
  ['**/*.csv', 'new/deep/top.csv', 'the next run'],
  ['a.csv', 'model/model.json', 'inside the model'],
  ['a.csv', 'model/lists/top.csv', 'inside the model'],
  ['a.csv', 'b.csv', undefined],
  ['a.csv', 'loop.csv', undefined],
  ['days', 'days.csv', undefined],
  ['days', 'days/_out/top.csv', undefined],
  ['days/*.csv', 'days/top.parquet', undefined],
  ['days/*.csv', 'days/out/top.csv', undefined],
])('reading %s and writing %s: %s', async (source, sink, reason) => {
  const checking = checkSinksSpare([at(sink)], { rows: [{}], interactions: { source: at(source) } });
  await (reason ? expect(checking).rejects.toThrow(reason) : checking);
});

test.each([
  [{ source: 'mysql://me:hush@127.0.0.1:3306/shop?table=Stars' }, true],
  [{ source: 'mysql://localhost/other', table: 'shop.stars' }, true],
  [{ source: 'mysql://localhost/shop', query: 'SELECT * FROM users JOIN `stars` USING (id)' }, true],
  [{ source: 'mysql://localhost/shop', query: 'SELECT stars FROM repos' }, false],
  [{ source: 'mysql://localhost/other?table=stars' }, false],
  [{ source: 'mysql://localhost:3307/shop?table=stars' }, false],
])('a MySQL table is compared by its address, with no connection: %j', async (interactions, isSame) => {
  const checking = checkSinksSpare(['mysql://me:hush@localhost/shop?table=stars'], { interactions });
  await (isSame ? expect(checking).rejects.toThrow(/me:\*\*\*@.*read as interactions/) : checking);
});

test('a folder that is replaced whole holds no input, and lies in no model', async () => {
  await checkFolderSpares(at('model'), { items: at('a.csv') });
  await expect(checkFolderSpares(at('model'), { items: at('model/users.arrow') })).rejects.toThrow('(items)');
  await expect(checkFolderSpares(at('model/spark'))).rejects.toThrow('inside the model');
});

test("a query's files include those of DuckDB's readers", () => {
  const query = "SELECT 'x.csv' FROM 'a.csv' JOIN read_parquet(['b.parquet', 'c.parquet']) ON n = 'y.csv'";
  expect(filesReadBy(query)).toEqual(['a.csv', 'b.parquet', 'c.parquet']);
});
