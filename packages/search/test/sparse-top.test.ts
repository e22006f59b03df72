import { expect, test } from 'vitest';
import { loadKernel } from '../../kernel/src/index.ts';
import { joinRows, ownRows, selectRows } from '../../kernel/src/sparse-rows.ts';
import { userSpace } from '../src/similarity/cosine-space.ts';
import { listOf } from './sparse-rows.ts';

const history = joinRows([[0, 1], [0, 1, 2, 1], [2, 3], []]);

test('finds the users whose histories are nearest, counting a repeated pair once', () => {
  const { vectors, index } = userSpace(history, 5);
  const users = Int32Array.of(2, 3);
  const neighbours = loadKernel().sparseTopK({
    queries: selectRows(vectors, users),
    index,
    width: 4,
    k: 2,
    exclude: ownRows(users),
  });
  expect(listOf(neighbours, 2)).toEqual([[1, expect.closeTo(1 / Math.sqrt(6), 6)]]);
});
