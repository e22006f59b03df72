import { addScaled, dot } from './dense.ts';
import type { Row } from './row.ts';

/** Two preconditioned steps go about as far as three plain ones, and often further. */
const [PLAIN_STEPS, PRECONDITIONED_STEPS] = [3, 2];
/** Eigenvalues count as at least this share of the largest, so that rounding noise is not magnified. */
const LEAST_EIGENVALUE = 1e-4;
/** A squared residual below this share of the first one is rounding noise. */
const CONVERGED = 1e-12;

/** A few steps from the row's previous solution, without ever forming its matrix M. */
export class ConjugateGradientSolver {
  private readonly rhs: Float64Array;
  private readonly residual: Float64Array;
  private readonly descent: Float64Array;
  private readonly direction: Float64Array;
  private readonly product: Float64Array;
  private readonly y: Float64Array;

  constructor(rank: number) {
    this.rhs = new Float64Array(rank);
    this.residual = new Float64Array(rank);
    this.descent = new Float64Array(rank);
    this.direction = new Float64Array(rank);
    this.product = new Float64Array(rank);
    this.y = new Float64Array(rank);
  }

  /** Writes the solution and returns its loss, or returns undefined for a row that needs another path. */
  solve(row: Row, x: Float64Array): number | undefined {
    const { rhs, residual, descent, direction, product } = this;
    const { rank, previous, implicit } = row.problem;
    for (let d = 0; d < rank; d++) x[d] = previous ? previous[row.index * rank + d] : 0;
    rhs.fill(0);
    this.multiply(row, x, rhs);
    for (let d = 0; d < rank; d++) residual[d] = rhs[d] - product[d];

    let squared = this.precondition(row);
    if (!Number.isFinite(squared)) return undefined;
    direction.set(descent);
    const [enough, steps] = [CONVERGED * squared, implicit?.spectrum ? PRECONDITIONED_STEPS : PLAIN_STEPS];
    for (let step = 0; step < steps && squared > enough; step++) {
      this.multiply(row, direction);
      const curvature = dot(direction, 0, product, 0, rank);
      if (!(curvature > 0)) return undefined;
      addScaled(x, squared / curvature, direction, 0, rank);
      addScaled(residual, -squared / curvature, product, 0, rank);
      const next = this.precondition(row);
      for (let d = 0; d < rank; d++) direction[d] = descent[d] + (next / squared) * direction[d];
      squared = next;
    }
    const loss = row.lossAtZero - dot(rhs, 0, x, 0, rank) - dot(residual, 0, x, 0, rank);
    return Number.isFinite(loss) ? loss : undefined;
  }

  /** Sets `descent` to (YᵀY + ρI)⁻¹·residual, or with no spectrum to the residual, and returns their product. */
  private precondition({ problem: { rank, implicit }, ridge }: Row): number {
    const { residual, descent } = this;
    if (implicit?.spectrum) {
      const { eigenvalues, eigenvectors } = implicit.spectrum;
      const least = LEAST_EIGENVALUE * eigenvalues.reduce((most, value) => Math.max(most, value));
      descent.fill(0);
      for (let d = 0; d < rank; d++) {
        const along = dot(eigenvectors, d * rank, residual, 0, rank);
        addScaled(descent, along / (Math.max(eigenvalues[d], least) + ridge), eigenvectors, d * rank, rank);
      }
    } else descent.set(residual);
    return dot(residual, 0, descent, 0, rank);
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
