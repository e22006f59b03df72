import type { RowProblem } from '../kernel.ts';
import { addScaled, dot, OuterProducts, padded, solveInPlace } from './dense.ts';
import { NonnegativeSolver } from './nonnegative.ts';
import type { Row } from './row.ts';

/** Shares of a diagonal entry below which a pivot is rounding noise. A ridge vouches for smaller ones. */
const LEAST_PIVOT = 1e-11;
const LEAST_PIVOT_WITH_RIDGE = 1e-14;
/** Shares of the largest diagonal entry to add to a singular matrix, in turn. A tiny one picks the shortest x. */
const RESCUE_RIDGES = [1e-9, 1e-7, 1e-5, 1e-3];

/** Forms a row's rank × rank system and solves it, with or without bounds. */
export class PrimalSolver {
  singularRows = 0;
  private readonly products: OuterProducts;
  private readonly factor: Float64Array;
  private readonly rhs: Float64Array;
  private readonly y: Float64Array;
  private readonly nonnegative?: NonnegativeSolver;

  constructor({ rank, solver, biasMean }: RowProblem) {
    this.products = new OuterProducts(rank);
    this.factor = new Float64Array(padded(rank) ** 2);
    this.rhs = new Float64Array(rank);
    this.y = new Float64Array(rank);
    if (solver === 'nonnegative') {
      this.nonnegative = new NonnegativeSolver(rank, biasMean === undefined ? rank : rank - 1);
    }
  }

  /** Writes the solution and returns its loss, which is NaN when the inputs are not finite. */
  solve(row: Row, x: Float64Array): number {
    const { rank, implicit } = row.problem;
    this.formSystem(row);
    const underdetermined = !implicit && row.ridge === 0 && row.end - row.start < rank;
    const solved = !underdetermined && this.attempt(x, row.ridge > 0 ? LEAST_PIVOT_WITH_RIDGE : LEAST_PIVOT);
    return solved || this.rescue(x) ? row.lossAtZero - dot(this.rhs, 0, x, 0, rank) : NaN;
  }

  private formSystem(row: Row): void {
    const { products, rhs, y } = this;
    const { rank, implicit } = row.problem;
    const width = padded(rank);
    for (let i = 0; i < rank; i++) {
      for (let j = 0; j <= i; j++)
        products.matrix[i * width + j] = implicit ? implicit.gram[i * rank + j] : 0;
      products.matrix[i * width + i] += row.ridge;
    }
    rhs.fill(0);
    for (let entry = row.start; entry < row.end; entry++) {
      row.readSource(entry, y);
      products.add(y, row.a(entry));
      addScaled(rhs, row.b(entry), y, 0, rank);
    }
    products.flush();
  }

  private attempt(x: Float64Array, leastPivot: number): boolean {
    const { matrix } = this.products;
    if (this.nonnegative) return this.nonnegative.solve(matrix, this.rhs, x, leastPivot);
    this.factor.set(matrix);
    x.set(this.rhs);
    return solveInPlace(this.factor, x.length, x, leastPivot);
  }

  private rescue(x: Float64Array): boolean {
    const { matrix } = this.products;
    const step = padded(x.length) + 1;
    let largest = 0;
    for (let i = 0; i < x.length; i++) largest = Math.max(largest, matrix[i * step]);
    for (const share of RESCUE_RIDGES) {
      for (let i = 0; i < x.length; i++) matrix[i * step] += share * (largest || 1);
      if (this.attempt(x, share / 2)) {
        this.singularRows++;
        return true;
      }
    }
    return false;
  }
}
