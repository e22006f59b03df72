import { fitWidth } from '../params.ts';
import { fittedItems, itemGram } from './fold-in.ts';
import type { AlsModel } from './model.ts';

/** The parts of one score. They add up to it. */
export interface ScoreParts {
  readonly score: number;
  /** One for each entry of the user's history. */
  readonly history: readonly { readonly item: number; readonly rating: number; readonly share: number }[];
  /** With bias terms: the mean rating, and the item's own bias. */
  readonly bias?: { readonly mean: number; readonly item: number };
  /** Rounding after an exact fit; more after conjugate gradient, and everything in a model with no history. */
  readonly remainder: number;
}

/**
 * Users are solved last, so x = A⁻¹ Σ b·y over the user's history, and the score of the item with factors t is
 * Σ b·(yᵀA⁻¹t): a term for each item of the history (Hu, Koren and Volinsky 2008, section 5).
 */
export function explainScore(model: AlsModel, user: number, item: number): ScoreParts {
  const { params, meanRating, history } = model;
  const { rank, implicitPrefs, alpha } = params;
  const width = fitWidth(params);
  const source = fittedItems(model);
  const own = model.fitVector('users', user);
  // A nonnegative solution solves the plain equation in the columns that are off the bound.
  const free = [...own.keys()].filter((column) => !params.nonnegative || own[column] > 0);
  const vectorOf = (row: number): number[] =>
    free.map((column) => (column === rank ? 1 : source[row * width + column]));
  const biasOf = (row: number): number => source[row * width + rank];

  const gram = implicitPrefs ? itemGram(model) : undefined;
  const system = free.map((row) => Float64Array.from(free, (column) => gram?.[row * width + column] ?? 0));
  const terms: { item: number; rating: number; weight: number }[] = [];
  let counted = 0;
  for (let entry = history.offsets[user]; entry < history.offsets[user + 1]; entry++) {
    const [rated, rating] = [history.columns[entry], history.ratings[entry]];
    const confidence = implicitPrefs ? alpha * Math.abs(rating) : 1;
    const target = params.bias ? rating - meanRating - biasOf(rated) : rating;
    terms.push({ item: rated, rating, weight: !implicitPrefs ? target : rating > 0 ? 1 + confidence : 0 });
    if (!implicitPrefs || rating > 0) counted++;
    addOuterProduct(system, vectorOf(rated), confidence);
  }
  const ridge = params.regParam * (counted + params.regOffset * model.items.ids.size) ** params.regExponent;
  system.forEach((row, column) => (row[column] += ridge));

  const direction = solveSymmetric(system, vectorOf(item));
  const shares = terms.map(({ weight, ...term }) => ({
    ...term,
    share: weight * dot(vectorOf(term.item), direction, free.length),
  }));
  const bias = params.bias ? { mean: meanRating, item: biasOf(item) } : undefined;
  const [score] = model.predictRows(Int32Array.of(user), Int32Array.of(item));
  const explained = shares.reduce((sum, { share }) => sum + share, bias ? bias.mean + bias.item : 0);
  return { score, history: shares, bias, remainder: score - explained };
}

function addOuterProduct(lower: Float64Array[], vector: number[], weight: number): void {
  lower.forEach((row, index) => {
    const scale = weight * vector[index];
    for (let column = 0; column <= index; column++) row[column] += scale * vector[column];
  });
}

function dot(left: ArrayLike<number>, right: ArrayLike<number>, length: number): number {
  let sum = 0;
  for (let at = 0; at < length; at++) sum += left[at] * right[at];
  return sum;
}

/** Cholesky on the lower triangle, in place. A column that depends on earlier ones gets 0. */
function solveSymmetric(lower: Float64Array[], right: number[]): number[] {
  const solution = [...right];
  lower.forEach((row, index) => {
    for (let column = 0; column < index; column++)
      row[column] = (row[column] - dot(row, lower[column], column)) / lower[column][column];
    const pivot = row[index] - dot(row, row, index);
    row[index] = pivot > 1e-10 * row[index] ? Math.sqrt(pivot) : Infinity;
    solution[index] = (solution[index] - dot(row, solution, index)) / row[index];
  });
  for (let index = lower.length - 1; index >= 0; index--) {
    solution[index] /= lower[index][index];
    for (let column = 0; column < index; column++) solution[column] -= lower[index][column] * solution[index];
  }
  return solution;
}
