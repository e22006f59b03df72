import { describe, expect, it } from 'vitest';
import { availableKernels } from '../src/load.ts';
import { dot, naiveGram, randomFactors, relativeError } from './reference.ts';

describe.each(availableKernels())('$name', (kernel) => {
  it('sums the Gram matrix', () => {
    for (const rank of [1, 2, 3, 5, 8, 9, 16, 24, 25, 33, 50, 64, 81]) {
      for (const rows of [0, 1, 65, rank < 20 ? 4500 : 700]) {
        const factors = randomFactors(rows, rank, rows);
        expect(relativeError(kernel.gram(factors, rank), naiveGram(factors, rank))).toBeLessThan(5e-7);
      }
    }
  });

  it.each([1e-25, 1e25])('sums the Gram matrix of factors near %d', (scale) => {
    const factors = randomFactors(1000, 5, 1).map((value) => value * scale);
    expect(relativeError(kernel.gram(factors, 5), naiveGram(factors, 5))).toBeLessThan(5e-7);
  });

  it('decomposes full, deficient and zero matrices', () => {
    for (const rank of [1, 2, 3, 17, 50]) {
      for (const rows of [0, 1, 3, 100]) {
        const gram = naiveGram(randomFactors(rows, rank, rank), rank);
        const { eigenvalues, eigenvectors } = kernel.decompose(gram, rank);
        const rowOf = (matrix, i) => matrix.subarray(i * rank, (i + 1) * rank);
        const table = (entry) => gram.map((_, at) => entry(Math.floor(at / rank), at % rank));
        const products = table((i, j) => dot(rowOf(eigenvectors, i), rowOf(eigenvectors, j)));
        const images = table((i, j) => dot(rowOf(eigenvectors, i), rowOf(gram, j)));
        expect(
          relativeError(
            products,
            table((i, j) => Number(i === j)),
          ),
        ).toBeLessThan(1e-13);
        expect(
          relativeError(
            images,
            table((i, j) => eigenvalues[i] * eigenvectors[i * rank + j]),
          ),
        ).toBeLessThan(1e-13);
      }
    }
  });

  it('sums dot products from left to right in float32', () => {
    for (const rank of [1, 7, 16, 50]) {
      const [left, right] = [randomFactors(5, rank, 1), randomFactors(7, rank, 2)];
      const leftRows = Int32Array.from({ length: 43 }, (_, pair) => (pair % 6) - 1);
      const rightRows = leftRows.map((_, pair) => (pair % 8) - 1);
      const expected = Float32Array.from(leftRows, (row, pair) => {
        if (row < 0 || rightRows[pair] < 0) return NaN;
        const products = left
          .slice(row * rank, (row + 1) * rank)
          .map((value, d) => value * right[rightRows[pair] * rank + d]);
        return products.reduce((sum, value) => Math.fround(sum + value));
      });
      expect([...kernel.dots(left, leftRows, right, rightRows, rank)]).toEqual([...expected]);
    }
  });
});
