import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BestRows, emptyTop } from '../src/best-rows.ts';
import { allRows } from '../src/dense-rows.ts';
import type { SparseRows } from '../src/kernel.ts';
import {
  distinctEntries,
  entryOf,
  joinRows,
  rowOf,
  selectRows,
  sliceRows,
  withoutValues,
} from '../src/sparse-rows.ts';
import { transpose } from '../src/transpose.ts';

const ascending = (row: number[]) => row.toSorted((left, right) => left - right);
const listsOf = (width: number) => fc.array(fc.array(fc.nat(width - 1)).map(ascending), { minLength: 1 });
const valued = (lists: number[][]) => ({
  ...joinRows(lists),
  values: Float32Array.from(lists.flat().keys()),
});
const entriesOf = ({ offsets, columns, values }: SparseRows) =>
  [...allRows(offsets.length - 1)].flatMap((row) =>
    Array.from(rowOf({ offsets, columns }, row), (column, at) => [row, column, values?.[offsets[row] + at]]),
  );
const holds = (property) => fc.assert(property, { seed: 1, numRuns: 50 });

// Past 256 columns, entries go through buckets of several columns.
test.each([1, 7, 256, 257, 5000])('a transpose of width %i has the same entries, by column', (width) => {
  holds(
    fc.property(listsOf(width), (lists) => {
      for (const rows of [valued(lists), joinRows(lists)]) {
        const swapped = entriesOf(rows).map(([row, column, value]) => [column, row, value]);
        expect(entriesOf(transpose(rows, width))).toEqual(
          swapped.sort((left, right) => left[0]! - right[0]!),
        );
        expect(Object.keys(transpose(rows, width))).toEqual(Object.keys(rows));
      }
    }),
  );
});

test('selected and sliced rows keep their columns and values', () => {
  holds(
    fc.property(listsOf(9), fc.array(fc.nat()), (lists, draws) => {
      const [rows, chosen] = [valued(lists), Int32Array.from(draws, (draw) => draw % lists.length)];
      const expected = [...chosen].flatMap((row, place) =>
        entriesOf(rows).flatMap(([own, ...rest]) => (own === row ? [[place, ...rest]] : [])),
      );
      expect(entriesOf(selectRows(rows, chosen))).toEqual(expected);
      expect(Object.keys(selectRows(withoutValues(rows), chosen))).toEqual(['offsets', 'columns']);
      expect(sliceRows(rows, 1, lists.length)).toEqual(selectRows(rows, allRows(lists.length).subarray(1)));
    }),
  );
});

test('an entry is found where it is, and distinct entries drop repeats and what is not kept', () => {
  holds(
    fc.property(listsOf(6), (lists) => {
      const rows = joinRows(lists);
      lists.forEach((list, row) => {
        for (let column = -1; column <= 6; column++)
          expect(entryOf(rows, row, column)).toBe(
            list.includes(column) ? rows.offsets[row] + list.lastIndexOf(column) : -1,
          );
      });
      const kept = lists.map((list, row) => [
        ...new Set(list.filter((_, at) => (rows.offsets[row] + at) % 2 === 1)),
      ]);
      expect(distinctEntries(rows, (entry) => entry % 2 === 1)).toEqual(joinRows(kept));
    }),
  );
});

test('the best rows are the same in any order of offers, by float32 score and then the larger row', () => {
  holds(
    fc.property(fc.uniqueArray(fc.nat(50)), fc.integer({ min: 1, max: 6 }), (offers, k) => {
      const top = emptyTop(2, k, -Infinity);
      const best = new BestRows(top, k, k);
      // The smaller row scores higher by less than float32 can hold, which must count as a tie.
      for (const row of offers) best.offer(row, 1 + (row % 3) - row * 1e-12);
      best.sort();
      const sorted = offers.toSorted((left, right) => (right % 3) - (left % 3) || right - left);
      const none = Array(k).fill(-1);
      expect([...top.rows]).toEqual([...none, ...[...sorted, ...none].slice(0, k)]);
    }),
  );
});
