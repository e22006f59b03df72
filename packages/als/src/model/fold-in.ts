import { InputError } from '@halfstep/errors';
import { allRows, loadKernel, type SparseRows } from '@halfstep/kernel';
import { perModel } from '@halfstep/model';
import { memoryBudget } from '@halfstep/resources';
import { equationOf } from '../equation.ts';
import { fitWidth } from '../params.ts';
import { fitVectors, toFitRows, toModelRows, type AlsFactors } from './factors.ts';

/** The Gram matrix is summed over parts of this many values, whatever the memory, so that its bits never vary. */
const GRAM_PART_VALUES = 2 ** 22;

export const itemGram = perModel((model: AlsFactors) => {
  const [{ factors }, width] = [model.items, fitWidth(model.params)];
  const [gram, step] = [new Float64Array(width ** 2), Math.ceil(GRAM_PART_VALUES / width)];
  for (let start = 0; start < factors.rowCount; start += step) {
    const rows = toFitRows('items', factors.slice(start, Math.min(start + step, factors.rowCount)), model);
    loadKernel()
      .gram(rows, width)
      .forEach((term, at) => (gram[at] += term));
    memoryBudget.tidy();
  }
  return gram;
});

/** Model rows for users it never saw, from their ratings of its items, by the training equation. */
export function foldIn(model: AlsFactors, history: Required<SparseRows>): Float32Array {
  const { params, meanRating } = model;
  // Conjugate gradient has no earlier solution to improve here.
  const { alpha, ...equation } = equationOf({ ...params, solver: 'exact' }, meanRating);
  const implicit = alpha === undefined ? undefined : { alpha, gram: itemGram(model) };
  const solved = new Float32Array((history.offsets.length - 1) * equation.rank);
  const named = {
    columns: allRows(history.columns.length),
    source: fitVectors(model, 'items', history.columns),
  };
  const problem = { ...equation, ...history, ...named, sourceCount: model.items.ids.size, implicit };
  if (loadKernel().solveRows(problem, solved).overflowRow >= 0) {
    throw new InputError('FIT_OVERFLOW', 'The ratings of this history are too large. Scale them down.');
  }
  return toModelRows('users', solved, params, meanRating);
}
