import { checkArray, checkIndex, checkNumber, countRows, countSparseRows } from '../checks.ts';
import type { RowProblem, SolveSummary } from '../kernel.ts';
import { ConjugateGradientSolver } from './conjugate-gradient.ts';
import { dot } from './dense.ts';
import { DualSolver } from './dual.ts';
import { PrimalSolver } from './primal.ts';
import { Row } from './row.ts';

export function solveRows(problem: RowProblem, out: Float32Array): SolveSummary {
  const rowCount = checkProblem(problem, out);
  const { rank, solver } = problem;
  const row = new Row(problem);
  const dual = new DualSolver(problem);
  const iterative = solver === 'cg' ? new ConjugateGradientSolver(rank) : undefined;
  const primal = new PrimalSolver(problem);
  const x = new Float64Array(rank);
  let loss = 0;
  let penalty = 0;
  let overflowRow = -1;

  for (let index = 0; index < rowCount; index++) {
    row.moveTo(index);
    if (row.lossAtZero !== 0) {
      const rowLoss = dual.solve(row, x) ?? iterative?.solve(row, x) ?? primal.solve(row, x);
      if (Number.isFinite(rowLoss) && fitsFloat32(x)) {
        const rowPenalty = row.ridge * dot(x, 0, x, 0, rank);
        out.set(x, index * rank);
        // Rounding must not make a squared error negative. Repeated implicit entries rightly can.
        loss += problem.implicit ? rowLoss : Math.max(rowLoss, rowPenalty);
        penalty += rowPenalty;
        continue;
      }
      if (overflowRow < 0) overflowRow = index;
    }
    out.fill(0, index * rank, (index + 1) * rank);
  }
  return { loss, penalty, singularRows: primal.singularRows, overflowRow };
}

function fitsFloat32(x: Float64Array): boolean {
  for (let d = 0; d < x.length; d++) if (!Number.isFinite(Math.fround(x[d]))) return false;
  return true;
}

function overlap(a: ArrayBufferView, b: ArrayBufferView): boolean {
  const end = Math.min(a.byteOffset + a.byteLength, b.byteOffset + b.byteLength);
  return a.buffer === b.buffer && Math.max(a.byteOffset, b.byteOffset) < end;
}

/** Returns the number of rows. */
function checkProblem(problem: RowProblem, out: Float32Array): number {
  const { offsets, columns, rank, solver, implicit, biasMean, previous } = problem;
  const sourceRows = countRows('source', problem.source, rank);
  const rowCount = countSparseRows(problem);
  for (let entry = offsets[0]; entry < offsets[rowCount]; entry++) {
    checkIndex('columns', columns, entry, 0, sourceRows - 1);
  }
  checkArray('values', problem.values, Float32Array, columns.length);
  checkArray('out', out, Float32Array, rowCount * rank);
  if (previous !== undefined) checkArray('previous', previous, Float32Array, out.length);
  checkNumber('regParam', problem.regParam, 0);
  checkNumber('regOffset', problem.regOffset, 0);
  if (problem.sourceCount !== undefined) checkNumber('sourceCount', problem.sourceCount, 0);
  checkNumber('regExponent', problem.regExponent);
  if (!['exact', 'cg', 'nonnegative'].includes(solver)) {
    throw new TypeError('solver must be exact, cg or nonnegative');
  }
  if (biasMean !== undefined) checkNumber('biasMean', biasMean);
  if (overlap(out, offsets) || overlap(out, columns))
    throw new RangeError('out must not overlap offsets or columns');
  if (implicit === undefined) return rowCount;

  if (biasMean !== undefined) throw new TypeError('biasMean is only for explicit ratings');
  checkNumber('alpha', implicit.alpha, 0);
  checkArray('gram', implicit.gram, Float64Array, rank * rank);
  if (implicit.spectrum !== undefined) {
    checkArray('eigenvalues', implicit.spectrum.eigenvalues, Float64Array, rank);
    checkArray('eigenvectors', implicit.spectrum.eigenvectors, Float64Array, rank * rank);
  }
  return rowCount;
}
