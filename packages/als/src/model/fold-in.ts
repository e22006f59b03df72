import { InputError, quoteValue } from '@halfstep/errors';
import { allRows, loadKernel, type SparseRows } from '@halfstep/kernel';
import { formatRating, highestRatingOf, perModel } from '@halfstep/model';
import { memoryBudget } from '@halfstep/resources';
import { equationOf } from '../equation.ts';
import { fitWidth } from '../params.ts';
import { fitVectors, toFitRows, toModelRows, type AlsFactors } from './factors.ts';

/** The Gram matrix is summed over parts of this many values, whatever the memory, so that its bits never vary. */
const GRAM_PART_VALUES = 2 ** 22;

/** With smaller values a vector can overflow only against items that are themselves defective. */
const SURELY_SAFE = 1e9;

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
  const { overflowRow } = loadKernel().solveRows(problem, solved);
  const badRow = overflowRow >= 0 ? overflowRow : rowThatMayOverflow(model, solved);
  if (badRow >= 0) throw overflowError(model, history, badRow);
  return toModelRows('users', solved, params, meanRating);
}

/**
 * A search drops a NaN and a ranker evens out infinities, so overflow must be ruled out before either sees the
 * vector. No item's vector is longer than the root of the Gram matrix's trace.
 */
function rowThatMayOverflow(model: AlsFactors, solved: Float32Array): number {
  if (solved.every((value) => Math.abs(value) < SURELY_SAFE)) return -1;
  const width = fitWidth(model.params);
  const trace = itemGram(model).reduce((sum, term, at) => (at % (width + 1) === 0 ? sum + term : sum), 0);
  const reach = Math.sqrt(trace + 1);
  return allRows(solved.length / width).findIndex((row) => {
    const length = Math.hypot(...solved.subarray(row * width, (row + 1) * width));
    return !Number.isFinite(Math.fround(length * reach));
  });
}

function overflowError(model: AlsFactors, history: Required<SparseRows>, row: number): InputError {
  const { offsets, columns, values } = history;
  let largest = offsets[row];
  for (let entry = largest; entry < offsets[row + 1]; entry++)
    if (Math.abs(values[entry]) > Math.abs(values[largest])) largest = entry;
  const highest = highestRatingOf(model);
  const scale = highest === undefined ? '' : `, which reach ${formatRating(highest)}`;
  return new InputError(
    'FIT_OVERFLOW',
    `The history gives the item ${quoteValue(model.items.ids.id(columns[largest]))} a rating of ${formatRating(values[largest])}, which is too large to score: a score cannot pass 3.4e+38. Give ratings on the scale of those that the model was trained on${scale}.`,
  );
}
