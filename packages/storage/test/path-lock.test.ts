import { mkdtempSync, readdirSync, rmSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LEASE_SECONDS, PathLock } from '../src/index.ts';

test("another machine's lock lasts while it is renewed, and its holder learns when it has lapsed", () => {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-lock-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const lockOf = (name: string, host: string) => new PathLock(join(folder, name), `${host}-1-00000000`);
  const [theirs, ours] = [lockOf('a.csv', 'aaaaaaaa'), lockOf('a.csv', 'bbbbbbbb')];
  const age = () =>
    utimesSync(join(folder, readdirSync(folder)[0]), 0, Date.now() / 1000 - LEASE_SECONDS - 1);

  expect([theirs.tryTake(), ours.tryTake()]).toEqual([true, false]);
  age();
  theirs.renew();
  expect(ours.tryTake()).toBe(false);
  age();
  expect(ours.tryTake()).toBe(true);
  expect(() => theirs.renew()).toThrow(/lock on .*a\.csv was lost/);
  ours.release();
  expect(readdirSync(folder)).toEqual([]);
  expect([theirs.tryTake(), lockOf('b.csv', 'bbbbbbbb').tryTake()]).toEqual([true, true]);
});
