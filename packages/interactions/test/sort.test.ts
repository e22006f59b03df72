import { sessionOnThisThread } from '@halfstep/executor';
import { allRows, SeededRandom } from '@halfstep/kernel';
import { expect, test } from 'vitest';
import { underTinyCap } from '../../resources/test/tiny-cap.ts';
import { sortTasks } from '../src/sort/merge-task.ts';
import { sortRatings } from '../src/sort/sort-ratings.ts';
import { all, encodeRows, paged } from './encoded-rows.ts';

/** Small tasks make many chunks and groups of few rows. */
const smallTasks = () => Object.assign(sessionOnThisThread(sortTasks), { taskBytes: 1 });

test.each([
  { rows: 1, users: 1, items: 1 },
  { rows: 500, users: 7, items: 3 },
  { rows: 70_000, users: 1, items: 5_000_000 },
  { rows: 70_000, users: 100_000, items: 1 },
  { rows: 140_000, users: 4_097, items: 2_049 },
])(
  'sorts and merges $rows rows of $users users and $items items as a plain map does',
  async ({ rows, users, items }) => {
    const random = new SeededRandom(rows + users);
    const draw = (count: number) => Int32Array.from({ length: rows }, () => count * random.uniform() ** 3);
    const [user, item, rating] = [draw(users), draw(items), Float32Array.from(draw(1000))];
    const data = paged({ user, item, rating, users: { size: users }, items: { size: items } });
    const latest = new Map(Array.from(rating, (value, row) => [user[row] * items + item[row], value]));
    const check = async (session?) => {
      const sorted = await sortRatings(data, { duplicates: 'latest', session });
      const { offsets, columns, values } = sorted.rows.slice(0, users);
      const found = [];
      for (let row = 0; row < users; row++)
        for (let at = offsets[row]; at < offsets[row + 1]; at++)
          found.push([row * items + columns[at], values[at]]);
      expect(found.join(' ')).toBe([...latest].sort(([left], [right]) => left - right).join(' '));
      expect(sorted.repeatedRows).toBe(rows - latest.size);
    };
    await check();
    await underTinyCap(() => check(smallTasks()));
  },
);

test.each([
  ['sum', [6, 4], undefined],
  ['keep', [1, 2, 3, 4], undefined],
  ['latest', [2, 4], [9, 1]],
])('repeats are merged by %s', async (duplicates, values, times) => {
  const rows = encodeRows([
    ['u', 'a', 3, 5],
    ['u', 'b', 4, 1],
    ['u', 'a', 2, 9],
    ['u', 'a', 1, 9],
  ]);
  const sorted = await sortRatings(rows, { duplicates, keepsTimes: true });
  expect([...all(sorted.rows.values)]).toEqual(values);
  expect(sorted.times && [...all(sorted.times)]).toEqual(times);
});

test('a sort runs on the driver, whatever the session', async () => {
  const count = 70_000;
  const user = allRows(count).reverse();
  const data = paged({
    user,
    item: user,
    rating: new Float32Array(count),
    users: { size: count },
    items: { size: count },
  });
  const session = { onDriver: smallTasks() };
  const { rows } = await sortRatings(data, { duplicates: 'sum', session });
  expect(all(rows.columns).join()).toBe(allRows(count).join());
});
