import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { StagedFile } from '../src/index.ts';

const steps = vi.hoisted((): string[] => []);
vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  const opened = new Map<number, string>();
  return {
    ...fs,
    openSync(path, flags) {
      const descriptor = fs.openSync(path, flags);
      opened.set(descriptor, path);
      return descriptor;
    },
    fsyncSync: (descriptor) => (steps.push(`flush ${opened.get(descriptor)}`), fs.fsyncSync(descriptor)),
    renameSync: (from, to) => (steps.push(`rename ${to}`), fs.renameSync(from, to)),
  };
});

test('after the rename, its folder is flushed, and so is each that holds a folder made for it', async () => {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'halfstep-flush-')));
  onTestFinished(() => rmSync(base, { recursive: true }));
  const file = await StagedFile.create(join(base, 'new/top.csv'));
  await file.finish();
  await file.swap();
  expect(steps).toEqual([`rename ${base}/new/top.csv`, `flush ${base}/new`, `flush ${base}`]);
});
