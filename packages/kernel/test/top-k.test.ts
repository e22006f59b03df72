import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Kernel } from '../src/kernel.ts';
import { availableKernels } from '../src/load.ts';
import { dot, randomFactors, seededRandom } from './reference.ts';

interface Search {
  rank: number;
  k: number;
  queries: Float32Array;
  items: Float32Array;
  allowed?: Uint8Array;
  excluded?: number[][];
}

function search(kernel: Kernel, { rank, k, queries, items, allowed, excluded }: Search) {
  const offsets = [1];
  for (const list of excluded ?? []) offsets.push(offsets.at(-1)! + list.length);
  const exclude = excluded && {
    offsets: Int32Array.from(offsets),
    columns: Int32Array.from([99, ...excluded.flat()]),
  };
  const asked = { queries, rank, k, exclude };
  const top = kernel.topK({ ...asked, candidates: kernel.indexCandidates(items, rank, allowed) });
  if (allowed)
    expect(kernel.topK({ ...asked, allowed, candidates: kernel.indexCandidates(items, rank) })).toEqual(top);
  return top;
}

function bruteForce({ rank, k, queries, items, allowed, excluded }: Search) {
  const [rows, scores]: number[][] = [[], []];
  for (let query = 0; query * rank < queries.length; query++) {
    const vector = queries.subarray(query * rank, (query + 1) * rank);
    const best = Array.from({ length: items.length / rank }, (_, row) => ({
      row,
      score: dot(vector, items.subarray(row * rank)),
    }))
      .filter(
        ({ row, score }) => allowed?.[row] !== 0 && !excluded?.[query].includes(row) && !Number.isNaN(score),
      )
      .sort((a, b) => b.score - a.score || b.row - a.row);
    for (let place = 0; place < k; place++) {
      rows.push(best[place]?.row ?? -1);
      scores.push(best[place]?.score ?? -Infinity);
    }
  }
  return { rows: Int32Array.from(rows), scores: Float32Array.from(scores) };
}

/** Small whole numbers multiply exactly and tie often. The rows' norms vary, so that pruning happens. */
function wholeFactors(rows: number, rank: number, random: () => number) {
  const sizes = Array.from({ length: rows }, () => 1 + 30 * random() ** 6);
  return Float32Array.from({ length: rows * rank }, (_, at) =>
    Math.round((2 * random() - 1) * sizes[Math.floor(at / rank)]),
  );
}

describe.each(availableKernels())('$name', (kernel) => {
  it('equals brute force, with ties, filters and repeated exclusions', () => {
    const shapes = fc.record({
      rank: fc.integer({ min: 1, max: 40 }),
      k: fc.integer({ min: 0, max: 40 }),
      queryCount: fc.integer({ min: 0, max: 20 }),
      itemCount: fc.oneof(fc.integer({ min: 0, max: 70 }), fc.integer({ min: 0, max: 1500 })),
      filtered: fc.boolean(),
      excluding: fc.boolean(),
      seed: fc.nat(),
    });
    const property = fc.property(shapes, ({ rank, k, queryCount, itemCount, filtered, excluding, seed }) => {
      const random = seededRandom(seed);
      const someRows = () =>
        Array.from({ length: random() * 60 }, () => Math.floor(random() * (itemCount + 2))).sort(
          (a, b) => a - b,
        );
      const given = {
        rank,
        k,
        queries: wholeFactors(queryCount, rank, random),
        items: wholeFactors(itemCount, rank, random),
        allowed: filtered ? Uint8Array.from({ length: itemCount }, () => 3 * random()) : undefined,
        excluded: excluding ? Array.from({ length: queryCount }, someRows) : undefined,
      };
      expect(search(kernel, given)).toEqual(bruteForce(given));
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it.each([
    ['more queries than one batch', { rank: 3, k: 3, queryCount: 1100, itemCount: 60 }],
    ['the largest rank', { rank: 4096, k: 5, queryCount: 3, itemCount: 70 }],
    ['every candidate wanted', { rank: 2, k: 3000, queryCount: 2, itemCount: 2500 }],
  ])('equals brute force with %s', (_, { rank, k, queryCount, itemCount }) => {
    const random = seededRandom(2);
    const given = {
      rank,
      k,
      queries: wholeFactors(queryCount, rank, random),
      items: wholeFactors(itemCount, rank, random),
    };
    expect(search(kernel, given)).toEqual(bruteForce(given));
  });

  it('builds the same index as the portable kernel, in shared memory', () => {
    const factors = wholeFactors(101, 19, seededRandom(1)).fill(NaN, 0, 1).fill(0, 38, 95);
    const allowed = Uint8Array.from({ length: 101 }, (_, row) => (row + 1) % 7);
    const index = kernel.indexCandidates(factors, 19, allowed);
    expect(index).toEqual(availableKernels().at(-1)!.indexCandidates(factors, 19, allowed));
    for (const array of Object.values(index)) expect(array.buffer).toBeInstanceOf(SharedArrayBuffer);
  });

  it('gives a query the same bits alone as in a batch', () => {
    const given = { rank: 50, k: 7, queries: randomFactors(23, 50, 1), items: randomFactors(900, 50, 2) };
    const { rows, scores } = search(kernel, given);
    for (let query = 0; query < 23; query++) {
      expect(
        search(kernel, { ...given, queries: given.queries.subarray(50 * query, 50 * query + 50) }),
      ).toEqual({
        rows: rows.slice(7 * query, 7 * query + 7),
        scores: scores.slice(7 * query, 7 * query + 7),
      });
    }
  });

  it('does not prune a tie that rounding puts above the product of the norms', () => {
    for (let seed = 0; seed < 20; seed++) {
      const queries = randomFactors(1, 30, seed);
      const items = Float32Array.from({ length: 1000 * 30 }, (_, at) => queries[at % 30]);
      const candidates = kernel.indexCandidates(items, 30);
      candidates.order.reverse();
      expect([...kernel.topK({ queries, candidates, rank: 30, k: 2 }).rows]).toEqual([999, 998]);
    }
  });

  it('never returns a score that is NaN', () => {
    const given = {
      rank: 1,
      k: 4,
      queries: Float32Array.of(1, 0, NaN),
      items: Float32Array.of(2, NaN, Infinity, -1),
    };
    expect(search(kernel, given)).toEqual(bruteForce(given));
  });
});
