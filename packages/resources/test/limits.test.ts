import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import {
  capFor,
  MB,
  MemoryBudget,
  memoryBudget,
  ownedName,
  requireDisk,
  ScratchFolder,
  withLimits,
  WORTH,
} from '../src/index.ts';

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-limits-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

test('the lowest cap of overlapping calls holds, and each ends with its call', async () => {
  const usual = memoryBudget.cap;
  await withLimits({ memory: '400m' }, async () => {
    await withLimits({ memory: '500m' }, async () => expect(memoryBudget.cap).toBe(400 * MB));
    await withLimits({ memory: 300 * MB }, async () => expect(memoryBudget.cap).toBe(300 * MB));
    expect(memoryBudget.cap).toBe(400 * MB);
  });
  expect(memoryBudget.cap).toBe(usual);
});

test.each([100, 700, 3000])('the cap that a refusal of %i MB suggests is enough', (megabytes) => {
  const bytes = megabytes * MB;
  expect(() => new MemoryBudget(256 * MB).require(bytes, 'It', 'shrink it')).toThrow(
    /^It needs about .* the cap is 256 MB.*, or shrink it\.$/,
  );
  new MemoryBudget(capFor(bytes)).require(bytes, 'It');
  expect(new MemoryBudget(capFor(bytes) - 2 * MB).room).toBeLessThan(bytes);
});

test('a claim evicts the least valuable first, the newest among equals, and nothing in use', async () => {
  const [budget, evicted] = [new MemoryBudget(1), []];
  const residents = {
    old: ['block', 1],
    matrix: ['matrix', 1],
    pinned: ['copy', 0],
    page: ['page', 1],
    recent: ['block', 1],
  };
  for (const [name, [worth, bytes]] of Object.entries(residents))
    budget.keep({ worth: WORTH[worth], bytes, evict: () => evicted.push(name) });
  expect(await budget.tryClaim(1)).toBeUndefined();
  expect(evicted).toEqual([]);
  await budget.claim(1);
  expect(evicted).toEqual(['page', 'recent', 'old', 'matrix']);
});

test('a scratch folder leaves no trace, not even the home that was made for it', async () => {
  const folder = newFolder();
  await withLimits({ home: join(folder, 'home') }, async () => {
    const scratch = new ScratchFolder('test');
    expect(readdirSync(join(folder, 'home', 'scratch'))).toHaveLength(1);
    scratch.remove();
  });
  expect(readdirSync(folder)).toEqual([]);
});

test('a run clears what dead processes left, and spares the living', async () => {
  const home = newFolder();
  const [host] = ownedName().split('-');
  const left = (owner: string, ageSeconds = 0) => {
    const path = join(home, 'scratch', `halfstep-${owner}-0123abcd-spill`);
    mkdirSync(path, { recursive: true });
    utimesSync(path, Date.now() / 1000 - ageSeconds, Date.now() / 1000 - ageSeconds);
    return path;
  };
  const dead = [
    left(`${host}-${spawnSync('true').pid}`),
    left('aaaaaaaa-1', 7200),
    left(`${host}-${process.pid}`, process.uptime() + 60),
  ];
  const living = [left(`${host}-${process.ppid}`), left('bbbbbbbb-1')];
  await withLimits({ home }, async () => undefined);
  expect([...dead, ...living].filter((path) => existsSync(path))).toEqual(living);
});

test('too little disk is refused with the figures', () => {
  const path = join(newFolder(), 'not', 'yet');
  requireDisk(1, 'It', { path });
  expect(() => requireDisk(2 ** 60, 'It', { path })).toThrow(
    /^It needs about \d+ TB of disk at .*yet, which has [\d.]+ \w+ free/,
  );
});
