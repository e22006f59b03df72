import { execFile } from 'node:child_process';
import * as fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Workspace } from '../src/workspace.ts';
import { checkDestination, publish } from '../src/write/publish.ts';
import { AWKWARD_ROWS, awkwardTable, edition, editionBatches, tableOf } from './result-tables.ts';
import { PUBLISHER, testSinkContract } from './sink-contract.ts';

let folder: string;
const at = (name: string) => join(folder, name);
beforeEach(async () => void (folder = await fs.mkdtemp(join(tmpdir(), 'sink-'))));
afterEach(() => fs.rm(folder, { recursive: true }));

async function query(sql: string) {
  const workspace = await Workspace.open();
  return workspace.rows(sql).finally(() => workspace.close());
}

testSinkContract({
  destination: (name) => at(`${name}.json`),
  read: async (name) => JSON.parse(await fs.readFile(at(`${name}.json`), 'utf8')),
  alias: (name) => `${folder}/./${name}.json`,
  replace: (name) => fs.writeFile(at(`${name}.json`), '[]'),
  remove: (name) => fs.rm(at(`${name}.json`)),
  leftovers: async () => (await fs.readdir(folder)).filter((name) => !name.endsWith('.json')),
});

test.each(['r.csv', 'r.csv.gz', 'r.parquet'])('a full disk is named, and leaves the old %s', async (name) => {
  await fs.writeFile(at(name), 'old');
  // A limit on file size fails a write as a full disk does, and needs no rights.
  const limited = ['-c', 'ulimit -f 64; exec "$@"', 'sh', process.execPath, ...PUBLISHER, at(name)];
  const { stdout } = await promisify(execFile)('sh', limited);
  expect(stdout).toContain(`Cannot write ${at(name)}: the disk is full`);
  expect(await fs.readdir(folder)).toEqual([name]);
  expect(await fs.readFile(at(name), 'utf8')).toBe('old');
});

test('awkward text survives every format, written in one pass', async () => {
  const names = ['r.csv', 'r.tsv.gz', 'r.jsonl', 'r.json.gz', 'new/r.parquet'].map(at);
  const published = await publish(awkwardTable(), names, { escapeFormulas: false });
  expect(published).toEqual(names.map((destination) => ({ destination, rows: AWKWARD_ROWS.length })));
  for (const name of names) {
    const rows = await query(`SELECT "user", rank::INT AS rank, item, score FROM '${name}'`);
    expect(rows, name).toEqual(AWKWARD_ROWS);
  }
});

test('Parquet keeps types, order, NaN, and null apart from empty text', async () => {
  const last = { length: 1, values: [[''], Int32Array.of(1), [null], Float32Array.of(NaN)] };
  await publish(tableOf([...editionBatches('=x', 5000), last]), [at("it's [1].parquet")]);
  await fs.rename(at("it's [1].parquet"), at('r.parquet'));
  const rows = await query(`FROM '${at('r.parquet')}'`);
  expect(rows.slice(-2)).toEqual([
    { user: 'u4999', rank: 3, item: '=x', score: Math.fround(1 / 3) },
    { user: '', rank: 1, item: null, score: NaN },
  ]);
});

test('a large gzip file holds the same text', async () => {
  await publish(edition('x', 50_000), [at('r.csv'), at('r.csv.gz')]);
  expect(gunzipSync(await fs.readFile(at('r.csv.gz'))).equals(await fs.readFile(at('r.csv')))).toBe(true);
});

test('a link and the permissions of the old file are kept', async () => {
  await fs.writeFile(at('real.csv'), 'old');
  await fs.chmod(at('real.csv'), 0o660);
  await fs.symlink('real.csv', at('link.csv'));
  await publish(edition('new'), [at('link.csv')]);
  expect(await fs.readFile(at('real.csv'), 'utf8')).toContain('new');
  expect((await fs.stat(at('real.csv'))).mode & 0o777).toBe(0o660);
});

test('one bad destination leaves the others as they were', async () => {
  await fs.writeFile(at('r.csv'), 'old');
  await fs.mkdir(at('folder.csv'));
  await expect(publish(edition('new'), [at('r.csv'), at('folder.csv')])).rejects.toThrow(/is a folder/);
  expect(await fs.readFile(at('r.csv'), 'utf8')).toBe('old');
  expect(await fs.readdir(folder)).toEqual(['folder.csv', 'r.csv']);
});

test('checking a destination finds faults and leaves no trace', async () => {
  await checkDestination(at('new/deep/r.CSV'));
  expect(await fs.readdir(folder)).toEqual([]);
  await fs.writeFile(at('file'), '');
  await expect(checkDestination(at('file/r.csv'))).rejects.toMatchObject({ code: 'BAD_PATH' });
  await expect(checkDestination(at('r.xlsx'))).rejects.toMatchObject({ code: 'BAD_DESTINATION' });
  await expect(checkDestination('s3://me:hush@bucket/r.csv')).rejects.toThrow('s3://me:***@bucket/r.csv');
});

test('Parquet keeps every row across row groups, with a short last one', async () => {
  await publish(edition('x', 40_030), [at('r.parquet')]);
  const file = `'${at('r.parquet')}'`;
  expect(
    await query(`SELECT DISTINCT row_group_num_rows::INT n FROM parquet_metadata(${file}) ORDER BY n`),
  ).toEqual([{ n: 90 }, { n: 120_000 }]);
  expect(await query(`SELECT count(DISTINCT (user, rank))::INT n FROM ${file}`)).toEqual([{ n: 120_090 }]);
});
