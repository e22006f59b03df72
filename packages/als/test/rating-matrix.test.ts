import { expect, test } from 'vitest';
import type { EncodedInteractions } from '../../interactions/src/index.ts';
import { SeededRandom } from '../../kernel/src/index.ts';
import { buildRatingMatrix } from '../src/rating-matrix.ts';

test.each([
  { rows: 1, users: 1, items: 1 },
  { rows: 500, users: 7, items: 3 },
  { rows: 70_000, users: 1, items: 5_000_000 },
  { rows: 70_000, users: 50_000, items: 1 },
  { rows: 140_000, users: 4_097, items: 2_049 },
])(
  'sorts and merges $rows rows of $users users and $items items as a plain map does',
  ({ rows, users, items }) => {
    const random = new SeededRandom(rows + users);
    const draw = (count: number) => Int32Array.from({ length: rows }, () => count * random.uniform() ** 3);
    const [user, item, rating] = [draw(users), draw(items), Float32Array.from(draw(1000))];
    const data = {
      user,
      item,
      rating,
      users: { size: users },
      items: { size: items },
    } as EncodedInteractions;
    const latest = new Map(Array.from(rating, (value, row) => [user[row] * items + item[row], value]));

    const { offsets, columns, values, repeatedRows } = buildRatingMatrix(data, 'latest');
    const found = [];
    for (let row = 0; row < users; row++)
      for (let at = offsets[row]; at < offsets[row + 1]; at++)
        found.push([row * items + columns[at], values[at]]);
    expect(found.join(' ')).toBe([...latest].sort(([left], [right]) => left - right).join(' '));
    expect(repeatedRows).toBe(rows - latest.size);
  },
);
