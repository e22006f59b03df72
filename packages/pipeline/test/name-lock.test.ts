import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Home } from '../src/records/home.ts';
import { NameLock } from '../src/versions/name-lock.ts';

test('a run waits for a reader that has borrowed the lock, but is refused by another run, as a reader is', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-lock-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const lock = new NameLock(new Home(folder), 'stars');
  const giveBack = await lock.borrow();
  const taking = lock.take();
  await new Promise(setImmediate);
  giveBack!();
  const unlock = await taking;
  await expect(lock.take()).rejects.toMatchObject({ code: 'JOB_BUSY' });
  expect(await lock.borrow()).toBeUndefined();
  unlock();
});
