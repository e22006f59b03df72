import { loadKernel } from '@halfstep/kernel';
import { expect, test } from 'vitest';
import { ownRows, selectRows, topAsRows, userSpace } from '../src/index.ts';
import { listOf, rowsOf } from './sparse-rows.ts';

const history = rowsOf([[0, 1], [0, 1, 2, 1], [2, 3], []]);

test('chains two searches to find what similar users took, counting a repeated pair once', () => {
  const { vectors, index } = userSpace(history, 5);
  const users = Int32Array.of(2, 3);
  const neighbours = loadKernel().sparseTopK({
    queries: selectRows(vectors, users),
    index,
    k: 2,
    exclude: ownRows(users),
  });
  expect(listOf(neighbours, 2)).toEqual([[1, expect.closeTo(1 / Math.sqrt(6), 6)]]);
  const top = loadKernel().sparseTopK({ queries: topAsRows(neighbours, 2, 4), index: vectors, k: 3 });
  expect([...top.rows]).toEqual([2, 1, 0, -1, -1, -1]);
});
