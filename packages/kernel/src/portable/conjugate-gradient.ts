import { addScaled, dot } from './dense.ts';
import type { Row } from './row.ts';

const STEPS = 3;
/** A squared residual below this share of the first one is rounding noise. */
const CONVERGED = 1e-12;

/** A few steps from the row's previous solution, without ever forming its matrix M. */
export class ConjugateGradientSolver {
  private readonly rhs: Float64Array;
  private readonly residual: Float64Array;
  private readonly direction: Float64Array;
  private readonly product: Float64Array;
  private readonly y: Float64Array;

  constructor(rank: number) {
    this.rhs = new Float64Array(rank);
    this.residual = new Float64Array(rank);
    this.direction = new Float64Array(rank);
    this.product = new Float64Array(rank);
    this.y = new Float64Array(rank);
  }

  /** Writes the solution and returns its loss, or returns undefined for a row that needs another path. */
  solve(row: Row, x: Float64Array): number | undefined {
    const { rhs, residual, direction, product } = this;
    const { rank, previous } = row.problem;
    for (let d = 0; d < rank; d++) x[d] = previous ? previous[row.index * rank + d] : 0;
    rhs.fill(0);
    this.multiply(row, x, rhs);
    for (let d = 0; d < rank; d++) direction[d] = residual[d] = rhs[d] - product[d];

    let squared = dot(residual, 0, residual, 0, rank);
    const enough = CONVERGED * squared;
    for (let step = 0; step < STEPS && squared > enough; step++) {
      this.multiply(row, direction);
      const curvature = dot(direction, 0, product, 0, rank);
      if (!(curvature > 0)) return undefined;
      addScaled(x, squared / curvature, direction, 0, rank);
      addScaled(residual, -squared / curvature, product, 0, rank);
      const next = dot(residual, 0, residual, 0, rank);
      for (let d = 0; d < rank; d++) direction[d] = residual[d] + (next / squared) * direction[d];
      squared = next;
    }
    const loss = row.lossAtZero - dot(rhs, 0, x, 0, rank) - dot(residual, 0, x, 0, rank);
    return Number.isFinite(loss) ? loss : undefined;
  }

  /** Sets `product` to M·vector, and sums the right-hand side on the way if asked. */
  private multiply(row: Row, vector: Float64Array, rhs?: Float64Array): void {
    const { product, y } = this;
    const { rank, implicit } = row.problem;
    for (let d = 0; d < rank; d++) {
      product[d] = row.ridge * vector[d] + (implicit ? dot(implicit.gram, d * rank, vector, 0, rank) : 0);
    }
    for (let entry = row.start; entry < row.end; entry++) {
      row.readSource(entry, y);
      addScaled(product, row.a(entry) * dot(y, 0, vector, 0, rank), y, 0, rank);
      if (rhs) addScaled(rhs, row.b(entry), y, 0, rank);
    }
  }
}
