import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { PagedMatrix } from '@halfstep/resources';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { IdDictionary } from '../../interactions/src/index.ts';
import { Workspace } from '../../tables/src/index.ts';
import { readSparkModel } from '../src/spark/read-spark-model.ts';
import type { SparkModel } from '../src/spark/spark-model.ts';
import { writeSparkModel } from '../src/spark/write-spark-model.ts';

// Written by PySpark 4.3.0, with write_spark_fixture.py.
const FIXTURES = fileURLToPath(new URL('fixtures/spark', import.meta.url));

let workspace: Workspace;
beforeAll(async () => void (workspace = await Workspace.open()));
afterAll(() => workspace.close());

const read = (folder: string) => readSparkModel(workspace, folder);

async function copyOf(name: string) {
  const folder = workspace.scratchFile("it's[a]copy");
  await fs.cp(join(FIXTURES, name), folder, { recursive: true });
  return folder;
}

async function replaceFiles(folder: string, name: string, content: string | Buffer) {
  await fs.rm(folder, { recursive: true });
  await fs.mkdir(folder);
  await fs.writeFile(join(folder, name), content);
}

async function replaceRows(folder: string, select: string) {
  const file = workspace.scratchFile('rows');
  await workspace.run(`COPY (${select}) TO '${file}' (FORMAT parquet)`);
  await replaceFiles(folder, 'part-00000.parquet', await fs.readFile(file));
}

function predict({ rank, users, items }: SparkModel, user: unknown, item: unknown) {
  const [u, i] = [users.ids.indexOf(String(user)), items.ids.indexOf(String(item))];
  let sum = 0;
  for (let k = 0; k < rank; k++) sum += users.factors.slice(u, u + 1)[k] * items.factors.slice(i, i + 1)[k];
  return sum;
}

function modelOf(userIds: string[], rank = 2): SparkModel {
  const side = (names: string[]) => {
    const factors = new Float32Array(new SharedArrayBuffer(names.length * rank * 4));
    for (let at = 0; at < factors.length; at++) factors[at] = Math.sin(at);
    return { ids: IdDictionary.of(names), factors: PagedMatrix.of(factors, rank) };
  };
  const [users, items] = [side(userIds), side(['-2147483648', '2147483647'])];
  return { rank, users, items, userCol: 'a "😀"\n', itemCol: '=item', coldStartStrategy: 'drop' };
}

test.each([
  ['model', { userCol: 'reader', itemCol: 'book', coldStartStrategy: 'drop' }],
  ['tuned', { userCol: 'name', itemCol: 'book', coldStartStrategy: 'drop' }],
  ['mllib', { userCol: 'user', itemCol: 'item', coldStartStrategy: 'nan' }],
])("Spark's %s gives Spark's predictions", async (name, settings) => {
  const model = await read(await copyOf(name));
  expect(model).toMatchObject({ rank: 3, ...settings });
  const expected = JSON.parse(await fs.readFile(join(FIXTURES, 'predictions.json'), 'utf8'))[name];
  expect(expected).toHaveLength(model.users.ids.size * model.items.ids.size);
  for (const [user, item, prediction] of expected)
    expect(predict(model, user, item)).toBeCloseTo(prediction, 5);
});

test("Spark 2's metadata and labels are read, compressed and among checksums", async () => {
  const folder = await copyOf('tuned/bestModel');
  const [indexer, als] = (await fs.readdir(join(folder, 'stages')))
    .sort()
    .map((name) => join(folder, 'stages', name));
  const metadata = {
    class: 'org.apache.spark.ml.recommendation.ALSModel',
    paramMap: { userCol: 'reader' },
    rank: 3,
  };
  await replaceFiles(join(als, 'metadata'), 'part-00000.gz', gzipSync(JSON.stringify(metadata)));
  await fs.writeFile(join(als, 'metadata', '.part-00000.crc'), 'crc');
  await replaceRows(join(indexer, 'data'), "SELECT ['f', 'e', 'd', 'c', 'b', 'a'] AS labels");
  const [named, numbered] = [await read(folder), await read(als)];
  expect(named).toMatchObject({ userCol: 'name', itemCol: 'item', coldStartStrategy: 'nan' });
  expect(predict(named, 'e', 20)).toBe(predict(numbered, 1, 20));
  expect(predict(named, 'e', 20)).not.toBeNaN();

  await replaceRows(join(indexer, 'data'), "SELECT ['a'] AS labels");
  await expect(read(folder)).rejects.toThrow(/is not a known id/);
  await fs.rm(indexer, { recursive: true });
  await expect(read(folder)).rejects.toThrow(/lacks a stage/);
});

test.each([
  ['SELECT 7 id, [1, 2]::FLOAT[] features', /id "7" does not have the 3 factors/],
  ['SELECT 7 id, NULL::FLOAT[] features', /id "7" does not have the 3 factors/],
  ['SELECT 7 id, [1, NULL, 3]::FLOAT[] features', /not a number/],
  ["SELECT 7 id, [1, 'nan'::FLOAT, 3]::FLOAT[] features", /not a number/],
  ['SELECT unnest([7, 8, 7]) id, [1, 2, 3]::FLOAT[] features', /id "7" stands twice/],
  ['SELECT 7 id, [1, 2, 3]::FLOAT[] features LIMIT 0', /holds no factors/],
  ['SELECT 7 id', /columns id and features/],
])('factors like %s are refused', async (select, message) => {
  const folder = await copyOf('model');
  await replaceRows(join(folder, 'itemFactors'), select);
  await expect(read(folder)).rejects.toThrow(message);
});

test('what is not a whole model is named', async () => {
  await expect(read(join(FIXTURES, 'absent'))).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await expect(read(FIXTURES)).rejects.toThrow(/no metadata/);
  await expect(read(join(FIXTURES, 'tuned/estimator'))).rejects.toThrow(/holds Pipeline and no ALSModel/);
  await expect(read('s3://bucket/model')).rejects.toThrow(/Copy the folder here/);
  const folder = await copyOf('model');
  await fs.rm(join(folder, 'userFactors'), { recursive: true });
  await expect(read(folder)).rejects.toThrow(/userFactors is missing/);
  await replaceFiles(join(folder, 'metadata'), 'part-00000', '{"class": ');
  await expect(read(folder)).rejects.toThrow(/is not Spark's metadata/);
});

test('a written model comes back bit for bit, with the metadata that Spark insists on', async () => {
  const ids = Array.from({ length: 130_000 }, (_, index) => String(index * 7 - 500));
  const [model, folder] = [modelOf(ids, 3), workspace.scratchFile('out')];
  await writeSparkModel(workspace, folder, model);
  const { users, items, ...settings } = await read(folder);
  expect(model).toMatchObject(settings);
  expect(items.ids).toEqual(model.items.ids);
  expect(users.ids.bytes.equals(model.users.ids.bytes)).toBe(true);
  const [found, written] = [users, model.users].map(({ factors }) => factors.slice(0, factors.rowCount));
  expect(found.every((value, at) => value === written[at])).toBe(true);
  const [line] = (await fs.readFile(join(folder, 'metadata/part-00000'), 'utf8')).split('\n');
  expect(Object.keys(JSON.parse(line).paramMap).sort()).toEqual([
    'coldStartStrategy',
    'itemCol',
    'predictionCol',
    'userCol',
  ]);
});

test.each(['2147483648', '-2147483649', '007', '-0', '1e3', '7.0', ' 7', '', 'zoe'])(
  'the id %j is no int32, and nothing is written',
  async (id) => {
    const folder = workspace.scratchFile('out');
    await expect(writeSparkModel(workspace, folder, modelOf(['1', id]))).rejects.toThrow(
      `user id ${JSON.stringify(id)} is not one (1 of 2`,
    );
    await expect(fs.stat(folder)).rejects.toThrow(/ENOENT/);
  },
);

test('only a saved ALSModel is replaced, and only when asked', async () => {
  const [model, folder] = [modelOf(['1']), await copyOf('model')];
  await expect(writeSparkModel(workspace, folder, model)).rejects.toMatchObject({ code: 'ALREADY_EXISTS' });
  await writeSparkModel(workspace, folder, model, { overwrite: true });
  expect((await read(folder)).users.ids.size).toBe(1);
  for (const other of [workspace.scratchFolder, await copyOf('tuned')]) {
    await expect(writeSparkModel(workspace, other, model, { overwrite: true })).rejects.toMatchObject({
      code: 'NOT_OURS',
    });
  }
});
