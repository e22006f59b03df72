import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { COLD_USERS } from '../src/versions/cold-users.ts';

test.each([0, 20_000])(
  '%i cold users are kept as one JSON object, which is read a line at a time',
  async (count) => {
    const folder = mkdtempSync(join(tmpdir(), 'halfstep-cold-'));
    onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
    const path = join(folder, 'cold-users.json');
    expect(COLD_USERS.read(path)).toBeUndefined();
    const users = Array.from({ length: count }, (_, row) => ({ id: `é\n${row},`, label: null, seen: [row] }));
    await COLD_USERS.write(path, users);
    const text = readFileSync(path, 'utf8');
    expect(JSON.parse(text)).toEqual({ format: 'halfstep-cold-users', formatVersion: 1, users });
    expect([...COLD_USERS.read(path)]).toEqual(users);
    writeFileSync(path, JSON.stringify(JSON.parse(text), null, 2));
    expect([...COLD_USERS.read(path)]).toEqual(users);
    writeFileSync(path, text.slice(0, -3));
    expect(() => [...COLD_USERS.read(path)]).toThrow(/is not a whole/);
  },
);
