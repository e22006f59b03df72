import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { readdir, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { z } from 'zod';
import { Staged, writeJsonFile } from '../src/staged.ts';
import { writeFolder } from '../src/staged-folder.ts';
import { StagedFile } from '../src/staged-file.ts';
import { StoredFormat } from '../src/stored-format.ts';

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'halfstep-storage-'));
  return () => rmSync(folder, { recursive: true });
});

test('a folder is replaced whole, and stays whole when the write fails', async () => {
  const target = join(folder, 'model');
  await writeFolder(target, (staging) => writeFile(join(staging, 'first'), ''));
  const failing = async (staging: string) => {
    await writeFile(join(staging, 'half'), '');
    throw new Error('full');
  };
  await expect(writeFolder(target, failing)).rejects.toThrow('full');
  expect(readdirSync(folder, { recursive: true })).toEqual(['model', 'model/first']);
  await writeFolder(target, (staging) => writeFile(join(staging, 'second'), ''));
  expect(readdirSync(folder, { recursive: true })).toEqual(['model', 'model/second']);
});

test('no writer swaps between the check of another and its swap', async () => {
  const target = join(folder, 'model');
  const check = async () => {
    const isTaken = existsSync(target);
    // Long enough for the other writer to reach its own check, if it may.
    for (let turn = 0; turn < 20; turn++) await readdir(folder);
    if (isTaken) throw new Error('exists');
  };
  const write = (name: string) =>
    writeFolder(target, (staging) => writeFile(join(staging, name), ''), { check });
  const outcomes = await Promise.allSettled(['a', 'b'].map(write));
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
  expect(readdirSync(target)).toEqual([outcomes[0].status === 'fulfilled' ? 'a' : 'b']);
});

test('a file never takes the place of a folder', () => {
  mkdirSync(join(folder, 'kept'));
  expect(() => writeJsonFile(join(folder, 'kept'), {})).toThrow('EISDIR');
  expect(readdirSync(folder)).toEqual(['kept']);
});

test("any write clears what a dead process staged beside it, and spares a living one's", () => {
  const living = new Staged(join(folder, 'a')).path;
  const dead = join(folder, basename(living).replace(`-${process.pid}-`, `-${spawnSync('true').pid}-`));
  writeFileSync(living, '');
  mkdirSync(join(dead, 'inner'), { recursive: true });
  writeJsonFile(join(folder, 'b.json'), {});
  expect(readdirSync(folder).sort()).toEqual([basename(living), 'b.json']);
});

test('a stored file reads back, and one that is newer, cut short or of another kind is refused', () => {
  const [format, path] = [
    new StoredFormat('halfstep-test', 2, z.object({ count: z.int() })),
    join(folder, 'x.json'),
  ];
  expect(format.read(path)).toBeUndefined();
  format.write(path, { count: 3 });
  const text = readFileSync(path, 'utf8');
  const read = (changed: string) => () => (writeFileSync(path, changed), format.read(path));
  expect(read(text)()).toEqual({ count: 3 });
  expect(read(text.replace(': 2', ': 1'))()).toEqual({ count: 3 });
  expect(read(text.replace(': 2', ': 3'))).toThrow(/format version 3.*up to 2.*Upgrade/);
  for (const damaged of [text.slice(0, 20), text.replace('-test', '-other'), 'null'])
    expect(read(damaged)).toThrow('is not a whole halfstep-test file');
});

test.each(['notes.txt/', 'notes.txt/.', 'notes.txt/x/..'])(
  'the path %s does not stand for the file that it leads through',
  async (path) => {
    writeFileSync(join(folder, 'notes.txt'), 'precious');
    await expect(StagedFile.create(`${folder}/${path}`)).rejects.toThrow('ENOTDIR');
  },
);

test("a folder that the first release's killed run left is cleared once it is old", () => {
  const [old, fresh] = [0, 1].map(() => `.model.writing-${randomUUID()}`);
  for (const name of [old, fresh]) mkdirSync(join(folder, name));
  utimesSync(join(folder, old), 0, 0);
  writeJsonFile(join(folder, 'b.json'), {});
  expect(readdirSync(folder).sort()).toEqual([fresh, 'b.json']);
});
