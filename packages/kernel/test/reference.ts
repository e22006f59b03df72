/** Generated problems, and the slow and obvious float64 arithmetic that the kernels are judged by. */
import type { Kernel, RowProblem } from '../src/kernel.ts';

export function seededRandom(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export function randomFactors(rows: number, rank: number, seed: number) {
  const random = seededRandom(seed);
  return Float32Array.from({ length: rows * rank }, () => (2 * random() - 0.9) / Math.sqrt(rank));
}

export function naiveGram(factors: Float32Array, rank: number) {
  const gram = new Float64Array(rank * rank);
  for (let at = 0; at < factors.length; at += rank) {
    for (let i = 0; i < rank; i++) {
      for (let j = 0; j < rank; j++) gram[i * rank + j] += factors[at + i] * factors[at + j];
    }
  }
  return gram;
}

export interface Shape extends Partial<RowProblem> {
  rank: number;
  lengths: number[];
  sourceRows?: number;
  /** Makes the problem implicit. */
  alpha?: number;
  rating?: (random: number) => number;
}

/** The entries start after some that no row owns, and a row's columns are distinct while the source allows. */
export function makeProblem(kernel: Kernel, shape: Shape): RowProblem {
  const { rank, lengths, sourceRows = 2 * rank + 40, alpha, rating, ...rest } = shape;
  const random = seededRandom(rank);
  const source = shape.source ?? randomFactors(sourceRows, rank, 1);
  const offsets = [2];
  const columns = [-5, -5];
  for (const length of lengths) {
    const first = Math.floor((random() * source.length) / rank);
    for (let i = 0; i < length; i++) columns.push((first + i * 7919) % (source.length / rank));
    offsets.push(columns.length);
  }
  const gram = alpha === undefined ? undefined : kernel.gram(source, rank);
  return {
    offsets: Int32Array.from(offsets),
    columns: Int32Array.from(columns),
    values: Float32Array.from(columns, () => (rating ?? ((u) => Math.floor(u * 7) - 1))(random())),
    source,
    rank,
    regParam: 0.1,
    regOffset: 0,
    regExponent: 1,
    solver: 'exact',
    implicit: gram && { alpha: alpha!, gram, spectrum: kernel.decompose(gram, rank) },
    ...rest,
  };
}

export function solve(kernel: Kernel, problem: RowProblem) {
  const { rank, offsets } = problem;
  const out = new Float32Array((offsets.length - 1) * rank).fill(NaN);
  const summary = kernel.solveRows(problem, out);
  const rows = Array.from({ length: offsets.length - 1 }, (_, row) =>
    out.slice(row * rank, (row + 1) * rank),
  );
  return { ...summary, out, rows };
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function relativeError(found: ArrayLike<number>, expected: ArrayLike<number>) {
  const difference = Array.from(found, (value, i) => value - expected[i]);
  return Math.sqrt(dot(difference, difference) / (dot(expected, expected) || 1));
}

/** Each entry as a weighted target, which is how the objective is defined. */
function termsOf(problem: RowProblem, row: number) {
  const { offsets, columns, values, source, rank, implicit, biasMean } = problem;
  const terms = [];
  for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
    const y = Float64Array.from(source.subarray(columns[entry] * rank, (columns[entry] + 1) * rank));
    const rating = values[entry];
    let target = implicit ? Number(rating > 0) : rating;
    if (biasMean !== undefined) [target, y[rank - 1]] = [rating - biasMean - y[rank - 1], 1];
    terms.push({ y, target, weight: implicit ? 1 + implicit.alpha * Math.abs(rating) : 1 });
  }
  const counted = implicit ? terms.filter((term) => term.target > 0).length : terms.length;
  const ridge =
    problem.regParam * (counted + (problem.regOffset * source.length) / rank) ** problem.regExponent;
  return { terms, ridge };
}

export function naiveSystem(problem: RowProblem, row: number) {
  const { rank, implicit } = problem;
  const { terms, ridge } = termsOf(problem, row);
  const rhs = new Float64Array(rank);
  const matrix = Array.from(rhs, (_, i) => implicit?.gram.slice(i * rank, (i + 1) * rank) ?? rhs.slice());
  for (let i = 0; i < rank; i++) {
    matrix[i][i] += ridge;
    for (const { y, target, weight } of terms) {
      const scale = (implicit ? weight - 1 : weight) * y[i];
      for (let j = 0, line = matrix[i]; j < rank; j++) line[j] += scale * y[j];
      rhs[i] += weight * target * y[i];
    }
  }
  return { matrix, rhs };
}

/** Gauss-Jordan elimination. */
export function naiveSolve(problem: RowProblem, row: number) {
  const { matrix, rhs } = naiveSystem(problem, row);
  if (rhs.every((value) => value === 0)) return rhs;
  matrix.forEach((pivotLine, pivot) => {
    matrix.forEach((line, i) => {
      if (i === pivot) return;
      const scale = line[pivot] / pivotLine[pivot];
      for (let j = pivot; j < line.length; j++) line[j] -= scale * pivotLine[j];
      rhs[i] -= scale * rhs[pivot];
    });
  });
  return rhs.map((value, i) => value / matrix[i][i]);
}

export function naiveObjective(problem: RowProblem, rows: ArrayLike<number>[]) {
  const { source, rank, implicit } = problem;
  let [error, penalty] = [0, 0];
  rows.forEach((x, row) => {
    const { terms, ridge } = termsOf(problem, row);
    for (let at = 0; implicit && at < source.length; at += rank) error += dot(x, source.subarray(at)) ** 2;
    for (const { y, target, weight } of terms) {
      error += weight * (target - dot(x, y)) ** 2 - (implicit ? dot(x, y) ** 2 : 0);
    }
    if (dot(x, x) > 0) penalty += ridge * dot(x, x);
  });
  return { loss: error + penalty, penalty };
}
