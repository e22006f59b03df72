import { IdDictionary } from '@halfstep/interactions';
import { joinRows } from '@halfstep/kernel';
import { PagedRows } from '@halfstep/resources';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rankItems, topOfRanking } from '../src/item-ranking.ts';
import { countPopularity, popularityRanking } from '../src/popularity.ts';

/** Three users rate item 0 at −1, two rate item 1 (one of them twice), one rates item 2, and one rates item 3 at 0. */
const trained = (implicitPrefs: boolean) => ({
  items: { ids: IdDictionary.of(['0', '1', '2', '3']) },
  history: PagedRows.of({
    ...joinRows([
      [0, 1, 1],
      [0, 1, 2],
      [0, 3],
    ]),
    values: Float32Array.of(-1, 2, 2, -1, 1, 5, -1, 0),
  }),
  params: { implicitPrefs },
});

test('in implicit data only ratings above 0 count, and each user once', () => {
  expect([...countPopularity(trained(true))]).toEqual([0, 2, 1, 0]);
  expect([...popularityRanking(trained(true)).order]).toEqual([1, 2, 3, 0]);
});

test('in explicit data every rating counts', () => {
  expect([...countPopularity(trained(false))]).toEqual([3, 2, 1, 1]);
});

test('a list from a ranking is its best items that are allowed and not excluded', () => {
  const items = fc.array(fc.record({ score: fc.nat(3), allowed: fc.nat(1) }), {
    minLength: 1,
    maxLength: 12,
  });
  const exclusions = fc.array(fc.array(fc.nat(11)).map((row) => row.sort((left, right) => left - right)));
  fc.assert(
    fc.property(items, exclusions, fc.integer({ min: 1, max: 5 }), (all, exclude, k) => {
      const ranking = rankItems(Float32Array.from(all, ({ score }) => score));
      const allowed = Uint8Array.from(all, (item) => item.allowed);
      const best = [...all.keys()].reverse().sort((left, right) => all[right].score - all[left].score);
      const expected = exclude.flatMap((own) =>
        [...best.filter((item) => allowed[item] && !own.includes(item)), ...Array(k).fill(-1)].slice(0, k),
      );
      expect([...topOfRanking(ranking, { k, exclude: joinRows(exclude), allowed }).rows]).toEqual(expected);
    }),
    { seed: 1 },
  );
});
