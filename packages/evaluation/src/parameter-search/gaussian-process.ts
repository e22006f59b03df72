import { dot } from '@halfstep/kernel';
type Point = readonly number[];

/** The share of the values' variance that is put down to noise. It also keeps the matrix well conditioned. */
const NOISE = 1e-3;

/** A smooth guess at a function from a few of its values, with a Matérn 5/2 covariance and a mean of 0. */
export class GaussianProcess {
  readonly #points: readonly Point[];
  readonly #lengths: Point;
  /** Rows of L, where L·Lᵀ is the points' covariance. */
  readonly #cholesky: number[][] = [];
  /** L⁻¹·values. */
  readonly #whitened: number[];
  readonly #variance: number;

  /** `lengths` says, for each axis, over what distance the function changes much. */
  constructor(points: readonly Point[], values: readonly number[], lengths: Point) {
    this.#points = points;
    this.#lengths = lengths;
    for (const point of points) {
      const row = this.#whitenedCovariances(point);
      this.#cholesky.push([...row, Math.sqrt(1 + NOISE - dot(row, row))]);
    }
    this.#whitened = this.#solve((index) => values[index]);
    this.#variance = dot(this.#whitened, this.#whitened) / points.length;
  }

  /** Up to a constant: how well these lengths explain the values. */
  get logLikelihood(): number {
    const logDeterminant = this.#cholesky.reduce((sum, row, index) => sum + Math.log(row[index]), 0);
    return -0.5 * this.#points.length * Math.log(this.#variance) - logDeterminant;
  }

  predict(point: Point): { mean: number; deviation: number } {
    const row = this.#whitenedCovariances(point);
    const unexplained = Math.max(1 - dot(row, row), 0);
    return { mean: dot(row, this.#whitened), deviation: Math.sqrt(this.#variance * unexplained) };
  }

  #whitenedCovariances(point: Point): number[] {
    return this.#solve((index) => {
      const gaps = this.#points[index].map((place, axis) => (place - point[axis]) / this.#lengths[axis]);
      const distance = Math.sqrt(5 * dot(gaps, gaps));
      return (1 + distance + distance ** 2 / 3) * Math.exp(-distance);
    });
  }

  #solve(rightSide: (index: number) => number): number[] {
    const solution: number[] = [];
    this.#cholesky.forEach((row, index) =>
      solution.push((rightSide(index) - dot(solution, row)) / row[index]),
    );
    return solution;
  }
}
