import { InputError } from '@halfstep/errors';
import { loadKernel, type SparseRows } from '@halfstep/kernel';
import { perModel } from '@halfstep/model';
import { equationOf } from '../equation.ts';
import { fitWidth } from '../params.ts';
import { fitVector, toModelRows, type AlsFactors } from './factors.ts';

/** The item factors as the user half-step reads them. */
export const fittedItems = perModel((model: AlsFactors) => {
  if (!model.params.bias) return model.items.factors;
  const width = fitWidth(model.params);
  const factors = new Float32Array(model.items.ids.size * width);
  for (let row = 0; row < model.items.ids.size; row++)
    factors.set(fitVector(model, 'items', row), row * width);
  return factors;
});

export const itemGram = perModel((model: AlsFactors) =>
  loadKernel().gram(fittedItems(model), fitWidth(model.params)),
);

/** Model rows for users it never saw, from their ratings of its items, by the training equation. */
export function foldIn(model: AlsFactors, history: Required<SparseRows>): Float32Array {
  const { params, meanRating } = model;
  // Conjugate gradient has no earlier solution to improve here.
  const { alpha, ...equation } = equationOf({ ...params, solver: 'exact' }, meanRating);
  const implicit = alpha === undefined ? undefined : { alpha, gram: itemGram(model) };
  const solved = new Float32Array((history.offsets.length - 1) * equation.rank);
  const problem = { ...equation, ...history, source: fittedItems(model), implicit };
  if (loadKernel().solveRows(problem, solved).overflowRow >= 0) {
    throw new InputError('FIT_OVERFLOW', 'The ratings of this history are too large. Scale them down.');
  }
  return toModelRows('users', solved, params, meanRating);
}
