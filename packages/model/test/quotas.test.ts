import { allRows, emptyRows, joinRows, transpose } from '@halfstep/kernel';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rankItems, topOfRanking } from '../src/item-ranking.ts';
import { withinQuotas } from '../src/quotas.ts';
import { listsOf } from './contract.ts';

const [ITEMS, GROUPS] = [200, 5];
const perItem = <T>(value: fc.Arbitrary<T>) => fc.array(value, { minLength: ITEMS, maxLength: ITEMS });
/** Most items are in group 0, so that a first search seldom fills a list. */
const groupsOfItem = fc.oneof(
  { weight: 8, arbitrary: fc.constant([0]) },
  { weight: 1, arbitrary: fc.subarray([...allRows(GROUPS)]) },
);

test('lists within quotas are those of a walk down the whole ranking', async () => {
  let laterSearches = 0;
  const property = fc.asyncProperty(
    fc.array(perItem(fc.nat(50)), { minLength: 1, maxLength: 4 }),
    fc.array(fc.record({ most: fc.integer({ min: 1, max: 3 }), of: perItem(groupsOfItem) }), {
      minLength: 1,
      maxLength: 2,
    }),
    perItem(fc.constantFrom(1, 1, 1, 0)),
    fc.integer({ min: 1, max: 12 }),
    async (scores, limits, mask, k) => {
      const rankings = scores.map((each) => rankItems(Float32Array.from(each)));
      const quotas = limits.map(({ most, of }) => ({
        most,
        groups: joinRows(of),
        members: transpose(joinRows(of), GROUPS),
      }));
      function* search(queries: Int32Array, { isFirst, ...wanted }) {
        laterSearches += Number(!isFirst);
        for (const query of queries)
          yield {
            queries: Int32Array.of(query),
            k: wanted.k,
            ...topOfRanking(rankings[query], { ...wanted, exclude: emptyRows(1) }),
          };
      }
      const lists = await listsOf(
        withinQuotas(search, { queries: allRows(scores.length), k, quotas, allowed: Uint8Array.from(mask) }),
      );
      const expected = rankings.map(({ order }) => {
        const list: number[] = [];
        const hasRoom = (item: number) =>
          limits.every(({ most, of }) =>
            of[item].every((group) => list.filter((other) => of[other].includes(group)).length < most),
          );
        for (const item of order) if (mask[item] && list.length < k && hasRoom(item)) list.push(item);
        return list;
      });
      expect(lists.map((list) => list.map(([item]) => item))).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 100 });
  expect(laterSearches).toBeGreaterThan(50);
});
