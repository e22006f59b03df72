import { describe, expect, it } from 'vitest';
import { MAX_RANK } from '../src/checks.ts';
import { availableKernels } from '../src/load.ts';
import {
  dot,
  makeProblem,
  naiveObjective,
  naiveSolve,
  naiveSystem,
  randomFactors,
  relativeError,
  solve,
} from './reference.ts';

const RANKS = [1, 2, 3, 4, 7, 8, 10, 15, 16, 17, 31, 32, 33, 48, 50, 64, 65, 100, 129];
const MODES = {
  explicit: {},
  biased: { biasMean: 2.5 },
  implicit: { alpha: 10 },
  'implicit with a flat ridge': { alpha: 0.3, regExponent: 0 },
  iALS: { alpha: 4, regParam: 0.01, regOffset: 0.25, regExponent: 0.5 },
};
const lengthsFor = (rank) => [0, 1, 1, 2, 3, 4, 5, 8, 9, 16, 17, 33, rank >> 1, rank - 1, rank + 1, 150];

function expectLoss(problem, found) {
  const { loss, penalty } = naiveObjective(problem, found.rows);
  expect(relativeError([found.loss], [loss])).toBeLessThan(1e-4);
  expect(relativeError([found.penalty], [penalty])).toBeLessThan(1e-4);
}

function expectExact(kernel, problem, tolerance = 1e-4) {
  const found = solve(kernel, problem);
  found.rows.forEach((x, row) => {
    expect(relativeError(x, naiveSolve(problem, row)), `rank ${problem.rank}, row ${row}`).toBeLessThan(
      tolerance,
    );
  });
  expect(found).toMatchObject({ singularRows: 0, overflowRow: -1 });
  return found;
}

describe.each(availableKernels())('$name', (kernel) => {
  describe.each(Object.entries(MODES))('%s', (_, mode) => {
    it('matches the naive solver and objective', () => {
      for (const rank of RANKS) {
        const problem = makeProblem(kernel, { rank, lengths: lengthsFor(rank), ...mode });
        expectLoss(problem, expectExact(kernel, problem));
      }
    });

    it('meets the optimality conditions of non-negative least squares', () => {
      for (const rank of [1, 2, 10, 17, 50]) {
        const problem = makeProblem(kernel, {
          rank,
          lengths: lengthsFor(rank),
          solver: 'nonnegative',
          ...mode,
        });
        const found = solve(kernel, problem);
        found.rows.forEach((x, row) => {
          const { matrix, rhs } = naiveSystem(problem, row);
          const noise = 1e-4 * Math.sqrt(dot(rhs, rhs));
          x.forEach((value, i) => {
            const pull = rhs[i] - dot(matrix[i], x);
            const isBias = 'biasMean' in mode && i === rank - 1;
            expect(isBias || value >= 0).toBe(true);
            expect(value === 0 && !isBias ? pull : Math.abs(pull)).toBeLessThanOrEqual(noise);
          });
        });
        expectLoss(problem, found);
      }
    });

    it('descends to the exact solution by conjugate gradient, and reports the true loss on the way', () => {
      for (const rank of [1, 2, 10, 33, 64, 130]) {
        const exact = makeProblem(kernel, { rank, lengths: [0, 1, 5, rank, 2 * rank + 1, 700], ...mode });
        const problem = { ...exact, solver: 'cg' as const };
        let found = solve(kernel, problem);
        expectLoss(problem, found);
        for (let round = 0; round < 30; round++) {
          const next = solve(kernel, { ...problem, previous: found.out });
          expect(next.loss).toBeLessThan(found.loss + 1e-4 * Math.abs(found.loss));
          found = next;
        }
        expect(relativeError(found.out, solve(kernel, exact).out)).toBeLessThan(1e-3);
      }
    });

    it.each(['exact', 'cg', 'nonnegative'] as const)(
      'gives a row the same bits alone as in a batch: %s',
      (solver) => {
        for (const rank of [10, 50]) {
          const lengths = Array.from({ length: 150 }, (_, row) => (row % 3 ? 1 + (row % 5) : row % 71));
          const problem = makeProblem(kernel, { rank, lengths, solver, ...mode });
          solve(kernel, problem).rows.forEach((x, row) => {
            expect(
              solve(kernel, { ...problem, offsets: problem.offsets.subarray(row, row + 2) }).out,
            ).toEqual(x);
          });
        }
      },
    );
  });

  it.each([200, 520])('matches the naive solver at rank %d', (rank) => {
    const source = randomFactors(rank + 20, rank, 1);
    expectExact(kernel, makeProblem(kernel, { rank, source, lengths: [3, 260] }));
  });

  it('solves short rows at the largest rank', () => {
    const source = randomFactors(1, MAX_RANK, 1);
    const problem = makeProblem(kernel, { rank: MAX_RANK, source, lengths: [1], rating: () => 2 });
    const expected = source.map((value) => (2 * value) / (dot(source, source) + 0.1));
    expect(relativeError(solve(kernel, problem).out, expected)).toBeLessThan(1e-4);
  });

  it('gives the same bits wherever the arrays start', () => {
    for (const solver of ['exact', 'cg', 'nonnegative'] as const) {
      const problem = makeProblem(kernel, { rank: 20, lengths: lengthsFor(20), alpha: 3, solver });
      const shifted = (values) => Float32Array.of(NaN, ...values, NaN).subarray(1, -1);
      const moved = { ...problem, source: shifted(problem.source), values: shifted(problem.values) };
      expect(solve(kernel, moved)).toEqual(solve(kernel, problem));
    }
  });

  it('outgrows its caches of rotated and copied source rows', () => {
    // At rank 1 the native caches hold the fewest bytes of the source.
    const source = randomFactors(2_100_000, 1, 1);
    const columns = Int32Array.from(source.keys());
    const values = new Float32Array(source.length).fill(1);
    const problem = { ...makeProblem(kernel, { rank: 1, source, lengths: [], alpha: 1 }), columns, values };
    const [gram] = problem.implicit!.gram;
    if (kernel.name !== 'portable') {
      const out = new Float32Array(source.length - 1);
      kernel.solveRows({ ...problem, offsets: columns }, out);
      expect(
        out.every((x, row) => Math.abs(x * (gram + source[row] ** 2 + 0.1) - 2 * source[row]) < 1e-5),
      ).toBe(true);
    }
    const long = solve(kernel, { ...problem, offsets: Int32Array.of(0, source.length), solver: 'cg' });
    const total = source.reduce((sum, value) => sum + value, 0);
    expect(relativeError(long.out, [(2 * total) / (2 * gram + 0.1 * source.length)])).toBeLessThan(1e-3);
  });

  it.each(['exact', 'cg', 'nonnegative'] as const)('keeps NaN in one row from the others: %s', (solver) => {
    for (const alpha of [undefined, 2]) {
      for (const length of [3, 40]) {
        const problem = makeProblem(kernel, { rank: 8, lengths: [length, length, length], alpha, solver });
        const { rows } = solve(kernel, problem);
        problem.values[problem.offsets[1]] = NaN;
        expect(solve(kernel, problem)).toMatchObject({
          overflowRow: 1,
          rows: [rows[0], new Float32Array(8), rows[2]],
        });
      }
    }
  });

  it('gets close in one conjugate-gradient solve, however unlike the scales of the factors are', () => {
    const rank = 24;
    const source = randomFactors(3000, rank, 1).map((value, at) => value * 1.15 ** (at % rank));
    const exact = makeProblem(kernel, { rank, source, lengths: [40, 100, 300], alpha: 1 });
    const errorOf = (problem) =>
      relativeError(solve(kernel, { ...problem, solver: 'cg' }).out, solve(kernel, exact).out);
    expect(errorOf(exact)).toBeLessThan(0.02);
    expect(errorOf({ ...exact, implicit: { ...exact.implicit, spectrum: undefined } })).toBeGreaterThan(0.2);
  });

  it('needs no spectrum', () => {
    const problem = makeProblem(kernel, { rank: 20, lengths: lengthsFor(20), alpha: 10 });
    expectExact(kernel, { ...problem, implicit: { ...problem.implicit!, spectrum: undefined } });
  });

  it("solves Spark's least-squares example", () => {
    const problem = makeProblem(kernel, {
      rank: 2,
      lengths: [3],
      source: Float32Array.of(1, 2, 1, 3, 1, 4),
      columns: Int32Array.of(0, 0, 0, 1, 2),
      values: Float32Array.of(0, 0, 4, 9, 16),
    });
    expect(relativeError(solve(kernel, { ...problem, regParam: 0 }).out, [-25 / 3, 6])).toBeLessThan(1e-5);
    expect(relativeError(solve(kernel, { ...problem, regParam: 0.5 }).out, [-0.1155556, 3.28])).toBeLessThan(
      1e-5,
    );
  });

  it.each([
    ['a tiny ridge', { regParam: 1e-5 }],
    ['a tiny ridge and few source rows', { regParam: 1e-5, alpha: 1, sourceRows: 6 }],
    ['a tiny ridge and repeated columns', { regParam: 1e-6, sourceRows: 3 }],
    ['no ridge', { regParam: 0, alpha: 5 }],
    ['alpha 0', { alpha: 0 }],
    ['a tiny alpha', { alpha: 1e-9 }],
    ['no positive rating', { alpha: 2, rating: (u) => -Math.round(u) }],
    ['large confidences', { alpha: 40, rating: (u) => 10 ** (8 * u) }],
    ['huge ratings', { rating: (u) => 1e30 * u }],
    ['tiny ratings', { rating: (u) => 1e-30 * u }],
  ])('stays exact with %s', (_, shape) => {
    for (const rank of [5, 10, 40]) {
      expectExact(kernel, makeProblem(kernel, { rank, lengths: lengthsFor(rank), ...shape }), 1e-3);
    }
  });

  it.each([1e-25, 1e20])('stays exact with factors near %d', (scale) => {
    const source = randomFactors(60, 10, 1).map((value) => value * scale);
    for (const alpha of [undefined, 3]) {
      const shape = { rank: 10, lengths: lengthsFor(10), source, alpha, regParam: 0.1 * scale ** 2 };
      expectExact(kernel, makeProblem(kernel, shape));
    }
  });

  it('gives a singular row the shortest least-squares solution, and counts it', () => {
    const problem = makeProblem(kernel, {
      rank: 12,
      lengths: [1, 5, 11, 40],
      regParam: 0,
      rating: (u) => 1 + u,
    });
    const found = solve(kernel, problem);
    expect(found).toMatchObject({ singularRows: 3, overflowRow: -1 });
    found.rows.forEach((x, row) => {
      expect(relativeError(x, naiveSolve({ ...problem, regParam: 1e-10 }, row))).toBeLessThan(1e-4);
    });
  });

  it.each(['exact', 'cg', 'nonnegative'] as const)(
    'stays finite when the source has too few rows: %s',
    (solver) => {
      for (const alpha of [undefined, 2]) {
        for (const source of [randomFactors(3, 8, 1), new Float32Array(24)]) {
          const shape = { rank: 8, lengths: [1, 3, 20], regParam: 0, source, alpha, solver, rating: () => 2 };
          const problem = makeProblem(kernel, shape);
          const found = solve(kernel, problem);
          expect(found.overflowRow).toBe(-1);
          if (solver !== 'cg') expect(found.singularRows).toBe(3);
          expect(found.loss).toBeCloseTo(naiveObjective(problem, found.rows).loss, 3);
        }
      }
    },
  );

  it.each(['exact', 'cg', 'nonnegative'] as const)('writes zeros for a row that overflows: %s', (solver) => {
    const source = new Float32Array(4).fill(1e-10);
    const values = Float32Array.of(0, 0, 1, 3e38, 3e38);
    const found = solve(
      kernel,
      makeProblem(kernel, { rank: 4, lengths: [1, 1, 1], source, values, regParam: 1e-20, solver }),
    );
    expect(found.overflowRow).toBe(1);
    expect([...found.out].map(Math.sign)).toEqual([1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0]);
  });
});
