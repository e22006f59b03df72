import { sessionOnThisThread, StoredKeys } from '@halfstep/executor';
import { sortRatings } from '@halfstep/interactions';
import { SeededRandom } from '@halfstep/kernel';
import { expect, test } from 'vitest';
import { paged } from '../../interactions/test/encoded-rows.ts';
import { layOut } from '../src/fit/layout.ts';
import { partition } from '../src/fit/partition.ts';
import { alsTasks } from '../src/tasks.ts';

test.each([
  { rows: 1, users: 1, items: 1, blocks: 3, ratings: 1000 },
  { rows: 3_000, users: 32, items: 64, blocks: 1, ratings: 1000 },
  { rows: 15_000, users: 257, items: 1_025, blocks: 5, ratings: 1 },
  { rows: 25_000, users: 900, items: 70_000, blocks: 40, ratings: 1000 },
])(
  'holds each rating once a side, for $users users and $items items in $blocks blocks',
  async ({ rows, users, items, blocks, ratings }) => {
    const random = new SeededRandom(rows + users);
    const draw = (count: number) => Int32Array.from({ length: rows }, () => count * random.uniform() ** 2);
    const [user, item, rating] = [
      draw(users),
      draw(items),
      Float32Array.from(draw(ratings), (value) => value + 1),
    ];
    const matrix = await sortRatings(
      paged({ user, item, rating, users: { size: users }, items: { size: items } }),
      { duplicates: 'keep' },
    );
    const layouts = layOut(matrix.rows, items, blocks, blocks);
    const session = Object.assign(sessionOnThisThread(alsTasks), { taskBytes: 1 });
    const stored = await partition(session, new StoredKeys(session.store), matrix.rows, layouts);

    const entriesOf = async (side, other) => {
      const entries = [];
      for (const [block, { key, named }] of stored[side].entries()) {
        const { offsets, columns, values } = await session.store.get(key);
        expect(named).toBe(new Set(columns).size);
        if (ratings === 1) expect(values).toHaveLength(1);
        for (let row = 0; row + 1 < offsets.length; row++) {
          for (let at = offsets[row]; at < offsets[row + 1]; at++) {
            const ids = {
              [side]: layouts[side].order[layouts[side].bounds[block] + row],
              [other]: layouts[other].order[columns[at]],
            };
            entries.push(`${ids.users} ${ids.items} ${values[at] ?? values[0]}`);
          }
        }
      }
      return entries.sort().join();
    };
    const expected = Array.from(rating, (value, row) => `${user[row]} ${item[row]} ${value}`)
      .sort()
      .join();
    expect(await entriesOf('users', 'items')).toBe(expected);
    expect(await entriesOf('items', 'users')).toBe(expected);
  },
);
