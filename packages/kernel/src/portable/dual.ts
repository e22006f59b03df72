import type { RowProblem } from '../kernel.ts';
import { addProducts, addScaled, dot, padded, solveInPlace } from './dense.ts';
import type { Row } from './row.ts';

/** Beyond this spread of D, or below this share of a pivot, the primal path is the more accurate. */
const MAX_SPREAD = 1e8;
const LEAST_PIVOT = 1e-8;
/** Stands in for a = 0, which has no reciprocal. */
const LEAST_WEIGHT = 1e-12;
const MAX_ENTRIES = 256;
/** As in the native kernel, so that both solve the same rows exactly. */
const MAX_ENTRIES_BEFORE_CG = 24;
const MAX_CACHED_VALUES = 2 ** 22;

/**
 * Short rows. In the eigenbasis of YᵀY, D = Λ + ρI is diagonal. With R the row's source rows in that basis,
 * x = D⁻¹Rᵀz where (R·D⁻¹·Rᵀ + diag(1/a))·z = b/a: a system as small as the row is short.
 */
export class DualSolver {
  private readonly maxEntries: number;
  private readonly eigenvalues: Float64Array;
  private readonly eigenvectors?: Float64Array;
  /** D^−½ */
  private readonly scales: Float64Array;
  /** R·D^−½ */
  private readonly scaled: Float64Array;
  private readonly matrix: Float64Array;
  private readonly z: Float64Array;
  private readonly y: Float64Array;
  private readonly rotated: Float64Array;
  private readonly rotatedAt = new Map<number, number>();

  constructor({ rank, implicit, solver, source }: RowProblem) {
    const usable = solver !== 'nonnegative' && (!implicit || implicit.spectrum);
    this.maxEntries = usable ? Math.min(rank, solver === 'cg' ? MAX_ENTRIES_BEFORE_CG : MAX_ENTRIES) : 0;
    this.eigenvalues = implicit?.spectrum?.eigenvalues ?? new Float64Array(rank);
    this.eigenvectors = implicit?.spectrum?.eigenvectors;
    this.scales = new Float64Array(rank);
    this.scaled = new Float64Array(padded(this.maxEntries) * rank);
    this.matrix = new Float64Array(padded(this.maxEntries) ** 2);
    this.z = new Float64Array(this.maxEntries);
    this.y = new Float64Array(rank);
    this.rotated = new Float64Array(this.eigenvectors ? Math.min(source.length, MAX_CACHED_VALUES) : 0);
  }

  /** Writes the solution and returns its loss, or returns undefined for a row that needs another path. */
  solve(row: Row, x: Float64Array): number | undefined {
    const { scales, scaled, matrix, z, y, eigenvectors } = this;
    const { rank, implicit } = row.problem;
    const count = row.end - row.start;
    if (count > this.maxEntries || !this.setScales(row.ridge)) return undefined;

    const width = padded(count);
    matrix.fill(0, 0, width * width);
    for (let i = 0; i < count; i++) {
      this.readScaled(row, i);
      const a = Math.max(row.a(row.start + i), LEAST_WEIGHT);
      matrix[i * width + i] = 1 / a;
      z[i] = row.b(row.start + i) / a;
    }
    addProducts(matrix, count, scaled, rank, rank);
    if (!solveInPlace(matrix, count, z, LEAST_PIVOT)) return undefined;

    y.fill(0);
    for (let i = 0; i < count; i++) addScaled(y, z[i], scaled, i * rank, rank);
    let loss = 0;
    for (let i = 0; i < count; i++) {
      const a = row.a(row.start + i);
      const b = row.b(row.start + i);
      // An entry's error is b·(target − y·x). z gives it without cancellation unless a is small.
      if (!implicit) loss += b * z[i];
      else loss += b * (a >= 1 ? (z[i] - 1) / a : 1 - dot(scaled, i * rank, y, 0, rank));
    }
    x.fill(0);
    for (let d = 0; d < rank; d++) {
      if (eigenvectors) addScaled(x, y[d] * scales[d], eigenvectors, d * rank, rank);
      else x[d] = y[d] * scales[d];
    }
    return loss;
  }

  private setScales(ridge: number): boolean {
    const { eigenvalues, scales } = this;
    let least = Infinity;
    let most = 0;
    for (let d = 0; d < scales.length; d++) {
      const entry = eigenvalues[d] + ridge;
      least = Math.min(least, entry);
      most = Math.max(most, entry);
      scales[d] = 1 / Math.sqrt(entry);
    }
    return least * MAX_SPREAD > most;
  }

  private readScaled(row: Row, i: number): void {
    const { scales, scaled, eigenvectors } = this;
    const rank = scales.length;
    const from = eigenvectors ? this.rotated : this.y;
    let at = 0;
    if (eigenvectors) at = this.rotate(row, row.start + i, eigenvectors);
    else row.readSource(row.start + i, from);
    for (let d = 0; d < rank; d++) scaled[i * rank + d] = from[at + d] * scales[d];
  }

  /** Where the entry's source row stands in `rotated`, which starts afresh when it is full. */
  private rotate(row: Row, entry: number, eigenvectors: Float64Array): number {
    const { rotated, rotatedAt, y } = this;
    const { columns, rank } = row.problem;
    const known = rotatedAt.get(columns[entry]);
    if (known !== undefined) return known;
    if ((rotatedAt.size + 1) * rank > rotated.length) rotatedAt.clear();
    const at = rotatedAt.size * rank;
    rotatedAt.set(columns[entry], at);
    row.readSource(entry, y);
    for (let d = 0; d < rank; d++) rotated[at + d] = dot(eigenvectors, d * rank, y, 0, rank);
    return at;
  }
}
