import { checkArray, checkRank } from '../checks.ts';
import type { Spectrum } from '../kernel.ts';
import { dot } from './dense.ts';

/** Two or three sweeps are usual for an eigenvalue. */
const MAX_SWEEPS = 100;

/** Householder reduction to a tridiagonal matrix, then QR sweeps with Wilkinson's shift. */
export function decompose(gram: Float64Array, rank: number): Spectrum {
  checkRank(rank);
  checkArray('gram', gram, Float64Array, rank * rank);
  const largest = gram.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (!Number.isFinite(largest)) throw new RangeError('gram must hold only finite values');
  const scale = largest || 1;

  const matrix = gram.map((value) => value / scale);
  const eigenvectors = new Float64Array(rank * rank);
  for (let i = 0; i < rank; i++) eigenvectors[i * rank + i] = 1;
  const beside = tridiagonalize(matrix, rank, eigenvectors);
  const diagonal = Float64Array.from({ length: rank }, (_, i) => matrix[i * rank + i]);

  for (let last = rank - 1; last > 0; last--) {
    for (let sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) {
      let first = last;
      while (first > 0 && Math.abs(beside[first - 1]) > Number.EPSILON) first--;
      if (first === last) break;
      sweep(diagonal, beside, first, last, eigenvectors);
    }
  }
  return { eigenvalues: diagonal.map((value) => value * scale), eigenvectors };
}

/** Leaves the diagonal in `matrix` and returns the entries beside it. `basis` takes the same reflections. */
function tridiagonalize(matrix: Float64Array, size: number, basis: Float64Array): Float64Array {
  const beside = new Float64Array(size);
  const w = new Float64Array(size);
  for (let column = 0; column + 1 < size; column++) {
    const next = column + 1;
    const length = size - next;
    const v = matrix.subarray(column * size + next, next * size);
    const norm = Math.sqrt(dot(v, 0, v, 0, length));
    if (norm < Number.EPSILON ** 2) continue;
    beside[column] = v[0] > 0 ? -norm : norm;
    v[0] -= beside[column];
    const beta = 2 / dot(v, 0, v, 0, length);

    for (let i = 0; i < length; i++) w[i] = beta * dot(matrix, (next + i) * size + next, v, 0, length);
    const along = (beta / 2) * dot(w, 0, v, 0, length);
    for (let i = 0; i < length; i++) w[i] -= along * v[i];
    for (let i = 0; i < length; i++) {
      const row = (next + i) * size + next;
      for (let j = 0; j < length; j++) matrix[row + j] -= v[i] * w[j] + w[i] * v[j];
    }

    w.fill(0);
    for (let i = 0; i < length; i++) {
      for (let j = 0; j < size; j++) w[j] += v[i] * basis[(next + i) * size + j];
    }
    for (let i = 0; i < length; i++) {
      for (let j = 0; j < size; j++) basis[(next + i) * size + j] -= beta * v[i] * w[j];
    }
  }
  return beside;
}

/** One implicit QR step on rows `first` to `last`: rotations chase a bulge down the diagonal. */
function sweep(
  diagonal: Float64Array,
  beside: Float64Array,
  first: number,
  last: number,
  basis: Float64Array,
): void {
  const size = diagonal.length;
  const gap = (diagonal[last - 1] - diagonal[last]) / 2;
  const corner = beside[last - 1];
  const shift = diagonal[last] - corner ** 2 / (gap + (gap < 0 ? -1 : 1) * Math.hypot(gap, corner));
  let lead = diagonal[first] - shift;
  let bulge = beside[first];
  for (let i = first; i < last; i++) {
    const radius = Math.hypot(lead, bulge);
    const cos = radius > 0 ? lead / radius : 1;
    const sin = radius > 0 ? bulge / radius : 0;
    if (i > first) beside[i - 1] = radius;
    const mixed = sin * (diagonal[i + 1] - diagonal[i]) + 2 * cos * beside[i];
    diagonal[i] += sin * mixed;
    diagonal[i + 1] -= sin * mixed;
    lead = beside[i] = cos * mixed - beside[i];
    if (i + 1 < last) {
      bulge = sin * beside[i + 1];
      beside[i + 1] *= cos;
    }
    for (let at = i * size; at < (i + 1) * size; at++) {
      const upper = basis[at];
      basis[at] = cos * upper + sin * basis[at + size];
      basis[at + size] = cos * basis[at + size] - sin * upper;
    }
  }
}
