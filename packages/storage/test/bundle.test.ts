import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { allRows } from '@halfstep/kernel';
import { PagedArray, PagedMatrix } from '@halfstep/resources';
import { tableFromIPC } from 'apache-arrow';
import { expect, onTestFinished, test } from 'vitest';
import { openBundle, writeBundle } from '../src/bundle.ts';
import { PackedText, packTexts } from '../src/packed-text.ts';

const KIND = { noun: 'model', version: 1, sealsPages: true };

async function write(users, kind = KIND) {
  const parent = mkdtempSync(join(tmpdir(), 'halfstep-bundle-'));
  onTestFinished(() => rmSync(parent, { recursive: true, force: true }));
  await writeBundle(kind, join(parent, 'model'), { content: {}, tables: { users } }, {});
  return join(parent, 'model');
}

test.each([0, 3, 9001])('a table of %i rows is plain Arrow, and reads back in any part', async (count) => {
  const width = 1001;
  const values = new Float32Array(count * width).map((_, at) => at % 4099);
  const id = new PackedText(...packTexts(Array.from(allRows(count), (row) => 'é'.repeat(row % 3))));
  const folder = await write({
    id,
    features: PagedMatrix.of(values, width),
    length: PagedArray.of(allRows(count)),
  });
  expect(tableFromIPC(readFileSync(join(folder, 'users.arrow'))).numRows).toBe(count);
  const file = await (await openBundle(KIND, folder)).table('users', count);
  rmSync(folder, { recursive: true });
  expect(new PackedText(...file.text('id'))).toEqual(id);
  expect(file.ints('length').read(0, count)).toEqual(allRows(count));
  const start = count >> 2;
  expect(
    file
      .vectors('features', width)
      .slice(start, count)
      .every((value, at) => value === values[start * width + at]),
  ).toBe(true);
  if (count > 0) expect(() => file.vectors('features', width - 2)).toThrow(RangeError);
});

test('damage in a large file is found where it is read, or at once if the file has no checksum for each page', async () => {
  const count = 20 * 2 ** 20;
  const damaged = async (kind) => {
    const folder = await write({ value: PagedArray.of(allRows(count)) }, kind);
    const fd = openSync(join(folder, 'users.arrow'), 'r+');
    writeSync(fd, 'damage', 4 * (count / 2));
    closeSync(fd);
    return (await openBundle(kind, folder)).table('users', count);
  };
  const column = (await damaged(KIND)).ints('value');
  expect([...column.read(count - 2, count)]).toEqual([count - 2, count - 1]);
  for (const [start, end] of [
    [count / 2 - 1000, count / 2],
    [count / 4, count],
  ])
    expect(() => column.read(start, end)).toThrow(/is damaged: users.arrow fails its checksum/);
  await expect(damaged({ ...KIND, sealsPages: false })).rejects.toThrow(/fails its checksum/);
});
