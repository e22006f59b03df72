import { readdirSync } from 'node:fs';
import { allRows, joinRows, rowOf } from '@halfstep/kernel';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PagedArray, PagedMatrix, PagedRows, Spool } from '../src/index.ts';
import { gatherRows } from '../src/paged-matrix.ts';
import { underTinyCap } from './tiny-cap.ts';

const pages = fc.array(fc.array(fc.nat(2), { maxLength: 6 }), { maxLength: 8 });

function spoolOf(parts: number[][], type = Int32Array) {
  const spool = new Spool(type, 'test');
  for (const part of parts) spool.append(type.from(part));
  return spool;
}

test.each([
  ['in memory', (work) => work()],
  ['on disk', underTinyCap],
])('a spool %s reads as the array that was appended', (_, within) =>
  within(async () => {
    const check = (parts, from, count) => {
      const [spool, whole] = [spoolOf(parts), parts.flat()];
      const start = from % (whole.length + 1);
      const end = Math.min(start + count, whole.length);
      expect([...spool.read(start, end)]).toEqual(whole.slice(start, end));
      expect([...spool.slices()].flatMap((slice) => [...slice])).toEqual(whole);
      expect(spool.constant).toBe(new Set(whole).size === 1 ? whole[0] : undefined);
      expect([...spool.drain()].flatMap((slice) => [...slice])).toEqual(whole);
    };
    fc.assert(fc.property(pages, fc.nat(), fc.nat(20), check), { seed: 1 });
  }),
);

test('a spool spills under the home, outlives the folder, and takes no room for equal values', async () => {
  const files = (home) =>
    readdirSync(home, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const spool = await underTinyCap(async (home) => {
    spoolOf([[7, 7], [8]]);
    expect(files(home)).toHaveLength(0);
    spoolOf([[1, 2]]).release();
    expect(files(home)).toHaveLength(0);
    const kept = spoolOf([
      [1, 2],
      [3, 4],
    ]);
    expect([files(home).length, kept.spilledBytes]).toEqual([1, 16]);
    return kept;
  });
  expect([...spool.read(1, 4)]).toEqual([2, 3, 4]);
});

test('paged rows give any selection, and all of themselves in blocks', () => {
  const check = (rows: number[][], cut: number, asked: number[]) => {
    const { offsets, columns } = joinRows(rows);
    const parts = [[...columns.slice(0, cut)], [...columns.slice(cut)]];
    const paged = new PagedRows(Float64Array.from(offsets), spoolOf(parts), spoolOf(parts, Float32Array));
    const chosen = asked.map((row) => (row % (rows.length + 1)) - 1);
    const expected = joinRows(chosen.map((row) => rows[row] ?? []));
    expect(paged.select(Int32Array.from(chosen))).toEqual({
      ...expected,
      values: Float32Array.from(expected.columns),
    });
    const read = [...paged.blocks()].flatMap((block) =>
      Array.from(allRows(block.offsets.length - 1), (row) => [...rowOf(block, row)]),
    );
    expect(read).toEqual(rows);
  };
  fc.assert(fc.property(pages, fc.nat(20), fc.array(fc.nat(9)), check), { seed: 1 });
});

test('rows are found past 2³¹ entries, and past 2³² factor values', () => {
  const far = 2 ** 32 + 6;
  const [columns, values] = [Int32Array, Float32Array].map((type) => {
    const spool = new Spool(type, 'test');
    spool.appendConstant(0, far);
    spool.append(type.of(5, 6));
    return spool;
  });
  const rows = new PagedRows(Float64Array.of(0, far, far + 2), columns, values);
  expect(rows.select(Int32Array.of(1))).toEqual(rows.slice(1, 2));
  expect([rows.entryCount, ...rows.slice(1, 2).columns]).toEqual([far + 2, 5, 6]);

  const wide = new PagedMatrix(
    new PagedArray(Float32Array, [{ length: 2 ** 34, read: (start, into) => into.fill(start / 1024) }]),
    1024,
  );
  const { values: found, rows: places } = wide.locate(Int32Array.of(2 ** 24 - 1, -1, 3));
  expect(Array.from(places, (place) => found[place * 1024])).toEqual([2 ** 24 - 1, undefined, 3]);
  expect(() => wide.values.whole('It')).toThrow(/It needs/);
});

test('gathering gives the named rows, however they are spaced', () => {
  const check = (width: number, named: number[]) => {
    const rows = Int32Array.from(named).sort();
    const into = new Float32Array(rows.length * width);
    gatherRows((start, to) => to.forEach((_, at) => (to[at] = start + at)), width, rows, into);
    expect(into.every((value, at) => value === rows[Math.floor(at / width)] * width + (at % width))).toBe(
      true,
    );
  };
  const named = fc.uniqueArray(fc.oneof(fc.nat(20), fc.nat(3000)), { size: 'medium' });
  fc.assert(fc.property(fc.constantFrom(1, 64, 700, 4000), named, check), { seed: 1, numRuns: 40 });
});
