import { dot, padded, solveInPlace } from './dense.ts';

/** A gradient below this share of the terms that it sums is rounding noise. */
const GRADIENT_NOISE = 1e-13;

/**
 * Minimises ½xᵀMx − bᵀx with the first `bounded` coordinates at least 0. This is Lawson and Hanson's active set
 * method, but it starts with every coordinate free and frees many at a time, which takes far fewer solves.
 */
export class NonnegativeSolver {
  private readonly bounded: number;
  private readonly factor: Float64Array;
  /** The unbounded minimum over the free coordinates, in their order. */
  private readonly target: Float64Array;

  constructor(size: number, bounded: number) {
    this.bounded = bounded;
    this.factor = new Float64Array(padded(size) ** 2);
    this.target = new Float64Array(size);
  }

  /** Returns false when a pivot falls to `leastPivot` of its diagonal entry. */
  solve(matrix: Float64Array, rhs: Float64Array, x: Float64Array, leastPivot: number): boolean {
    const { target, bounded } = this;
    let free = Array.from(x.keys());
    let bestFit = -Infinity;
    x.fill(0);
    for (let solves = 0; solves < 10 * x.length + 10; solves++) {
      if (!this.solveFree(matrix, rhs, free, leastPivot)) return false;
      const reach = free.map((i, at) => (i < bounded && target[at] < 0 ? x[i] / (x[i] - target[at]) : 1));
      const step = Math.min(1, ...reach);
      free.forEach((i, at) => {
        x[i] = step < 1 && reach[at] === step ? 0 : x[i] + step * (target[at] - x[i]);
        if (i < bounded && x[i] < 0) x[i] = 0;
      });
      if (step < 1) {
        free = free.filter((_, at) => reach[at] > step);
        continue;
      }
      const fit = dot(rhs, 0, x, 0, x.length);
      if (!(fit > bestFit)) break;
      bestFit = fit;
      const wereFree = new Set(free);
      free = Array.from(x.keys()).filter((i) => wereFree.has(i) || wantsToRise(matrix, rhs, x, i));
      if (free.length === wereFree.size) break;
    }
    return true;
  }

  private solveFree(matrix: Float64Array, rhs: Float64Array, free: number[], leastPivot: number): boolean {
    const { factor, target } = this;
    const [from, to] = [padded(rhs.length), padded(free.length)];
    for (let i = 0; i < free.length; i++) {
      for (let j = 0; j <= i; j++) factor[i * to + j] = matrix[free[i] * from + free[j]];
      target[i] = rhs[free[i]];
    }
    return solveInPlace(factor, free.length, target, leastPivot);
  }
}

function wantsToRise(matrix: Float64Array, rhs: Float64Array, x: Float64Array, i: number): boolean {
  const width = padded(x.length);
  let pull = rhs[i] - dot(matrix, i * width, x, 0, i);
  for (let j = i + 1; j < x.length; j++) pull -= matrix[j * width + i] * x[j];
  return pull > GRADIENT_NOISE * Math.abs(rhs[i]);
}
