import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { z } from 'zod';
import { openBundle } from '../src/bundle.ts';
import { asidePath } from '../src/staged-folder.ts';

let savers: ChildProcess[];
let parent: string;
const answers = () => Promise.all(savers.map(async (saver) => (await once(saver, 'message'))[0]));

beforeAll(async () => {
  const program = new URL('saver-process.ts', import.meta.url);
  savers = [1, 2, 3].map(() => fork(program, { execArgv: ['--import', 'tsx'] }));
  await answers();
});
afterAll(() => savers.forEach((saver) => saver.kill()));
beforeEach(() => {
  parent = mkdtempSync(join(tmpdir(), 'halfstep-saves-'));
  return () => rmSync(parent, { recursive: true });
});

function saveAtOnce(folder: string, overwrite: boolean, times = 1) {
  savers.forEach((saver) => saver.send({ folder, overwrite, times }));
  return answers();
}

/** The process that wrote both files. */
async function writerOf(folder: string) {
  const bundle = await openBundle({ noun: 'model', version: 1 }, folder);
  const { pid } = bundle.content(z.object({ pid: z.int() }));
  expect((await bundle.table('users', 1)).ints('pid').read(0, 1)).toEqual(Int32Array.of(pid));
  return pid;
}

test('processes that overwrite one folder all succeed, and one wins whole', async () => {
  const folder = join(parent, 'model');
  expect(await saveAtOnce(folder, true, 25)).toEqual(['saved', 'saved', 'saved']);
  expect(savers.map(({ pid }) => pid)).toContain(await writerOf(folder));
  expect(readdirSync(parent)).toEqual(['model']);
});

test('without overwrite, one process wins and the others hear that the folder exists', async () => {
  for (let round = 0; round < 5; round++) {
    const folder = join(parent, `model${round}`);
    const outcomes = await saveAtOnce(folder, false);
    const exists = expect.stringContaining('A model already exists at');
    expect(outcomes.toSorted()).toEqual([exists, exists, 'saved']);
    expect(await writerOf(folder)).toBe(savers[outcomes.indexOf('saved')].pid);
  }
});

test('a folder that a killed save left aside still counts as there', async () => {
  const folder = join(parent, 'model');
  await saveAtOnce(folder, false);
  const writer = await writerOf(folder);
  renameSync(folder, asidePath(folder));
  expect(await saveAtOnce(folder, false)).not.toContain('saved');
  expect([await writerOf(folder), readdirSync(parent)]).toEqual([writer, ['model']]);
});
