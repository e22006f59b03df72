import { expect, test } from 'vitest';
import type { EncodedInteractions } from '../../interactions/src/index.ts';
import { SeededRandom } from '../../kernel/src/index.ts';
import type { Side } from '../../tables/src/read/column-names.ts';
import { partition } from '../src/fit/partition.ts';
import { buildRatingMatrix } from '../src/rating-matrix.ts';

function entriesOf(side: Side, other: Side) {
  return side.blocks.flatMap(({ offsets, columns, values }, block) =>
    Array.from(offsets.subarray(1)).flatMap((end, row) =>
      Array.from(columns.subarray(offsets[row], end), (column, at) => ({
        row: side.order[side.bounds[block] + row],
        column: other.order[column],
        rating: values[offsets[row] + at],
      })),
    ),
  );
}

function positionsIn(runs: Int32Array) {
  const positions = [];
  for (let run = 0; run < runs.length; run += 2)
    for (let position = runs[run]; position < runs[run + 1]; position++) positions.push(position);
  return positions;
}

test.each([
  { rows: 1, users: 1, items: 1, blocks: 3 },
  { rows: 3_000, users: 32, items: 64, blocks: 1 },
  { rows: 5_000, users: 257, items: 1_025, blocks: 5 },
  { rows: 5_000, users: 900, items: 70_000, blocks: 40 },
])(
  'holds each rating once a side, for $users users and $items items in $blocks blocks',
  ({ rows, users, items, blocks }) => {
    const random = new SeededRandom(rows + users);
    const draw = (count: number) => Int32Array.from({ length: rows }, () => count * random.uniform() ** 2);
    const [user, item, rating] = [draw(users), draw(items), Float32Array.from(draw(1000))];
    const data = { user, item, rating, users: { size: users }, items: { size: items } };
    const matrix = buildRatingMatrix(data as EncodedInteractions, 'keep');
    const sides = partition(matrix, { numUserBlocks: blocks, numItemBlocks: blocks });

    const expected = Array.from(rating, (value, row) => `${user[row]} ${item[row]} ${value}`).sort();
    const byUser = entriesOf(sides.users, sides.items).map((at) => `${at.row} ${at.column} ${at.rating}`);
    const byItem = entriesOf(sides.items, sides.users).map((at) => `${at.column} ${at.row} ${at.rating}`);
    expect(byUser.sort()).toEqual(expected);
    expect(byItem.sort()).toEqual(expected);

    for (const { columns, sourceRuns } of [...sides.users.blocks, ...sides.items.blocks]) {
      expect(positionsIn(sourceRuns)).toEqual([...new Set(columns.toSorted())]);
      // Runs that touch would be one.
      expect(new Set(sourceRuns).size).toBe(sourceRuns.length);
    }
  },
);
