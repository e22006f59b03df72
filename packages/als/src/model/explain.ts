import { dot, joinRows } from '@halfstep/kernel';
import type { ExplainedScore, Model, ScoreTerm } from '@halfstep/model';
import { fitWidth } from '../params.ts';
import { fitVectors, type AlsFactors } from './factors.ts';
import { itemGram } from './fold-in.ts';

/** Below this share of the terms' sizes, a remainder is float32 rounding. */
const ROUNDING = 1e-6;

/**
 * Users are solved last, so x = A⁻¹ Σ b·y over the user's history, and the score of the item with factors t is
 * Σ b·(yᵀA⁻¹t): a term for each item of the history (Hu, Koren and Volinsky 2008, section 5).
 */
export function explainScore(
  model: AlsFactors & Pick<Model, 'score'>,
  user: number,
  item: number,
): ExplainedScore {
  const { params, meanRating } = model;
  const history = model.history.slice(user, user + 1);
  const { rank, implicitPrefs, alpha } = params;
  const width = fitWidth(params);
  // Row 0 is the item's, and the history's items follow.
  const source = fitVectors(model, 'items', joinRows([[item], history.columns]).columns);
  const own = fitVectors(model, 'users', Int32Array.of(user));
  // A nonnegative solution solves the plain equation in the columns that are off the bound.
  const free = [...own.keys()].filter((column) => !params.nonnegative || own[column] > 0);
  const vectorOf = (row: number): number[] =>
    free.map((column) => (column === rank ? 1 : source[row * width + column]));
  const biasOf = (row: number): number => source[row * width + rank];

  const gram = implicitPrefs ? itemGram(model) : undefined;
  const system = free.map((row) => Float64Array.from(free, (column) => gram?.[row * width + column] ?? 0));
  const entries: { item: number; rating: number; weight: number }[] = [];
  let counted = 0;
  for (let entry = 0; entry < history.columns.length; entry++) {
    const [rated, rating] = [history.columns[entry], history.values[entry]];
    const confidence = implicitPrefs ? alpha * Math.abs(rating) : 1;
    const target = params.bias ? rating - meanRating - biasOf(entry + 1) : rating;
    entries.push({ item: rated, rating, weight: !implicitPrefs ? target : rating > 0 ? 1 + confidence : 0 });
    if (!implicitPrefs || rating > 0) counted++;
    addOuterProduct(system, vectorOf(entry + 1), confidence);
  }
  const ridge = params.regParam * (counted + params.regOffset * model.items.ids.size) ** params.regExponent;
  system.forEach((row, column) => (row[column] += ridge));

  const direction = solveSymmetric(system, vectorOf(0));
  const terms = entries.map(({ weight, ...rated }, entry): ScoreTerm => ({
    kind: 'history',
    rated,
    contribution: weight * dot(vectorOf(entry + 1), direction, free.length),
  }));
  const [score] = model.score(Int32Array.of(user), Int32Array.of(item));
  const explained = terms.reduce(
    (sum, term) => sum + term.contribution,
    params.bias ? meanRating + biasOf(0) : 0,
  );
  if (params.bias)
    terms.push({ kind: 'mean', contribution: meanRating }, { kind: 'itemBias', contribution: biasOf(0) });

  // Conjugate gradient stops short of the exact solution, which leaves more than rounding unexplained.
  const size = terms.reduce((sum, term) => sum + Math.abs(term.contribution), 0);
  if (Math.abs(score - explained) > ROUNDING * size)
    terms.push({ kind: 'remainder', contribution: score - explained });
  return { score, terms };
}

function addOuterProduct(lower: Float64Array[], vector: number[], weight: number): void {
  lower.forEach((row, index) => {
    const scale = weight * vector[index];
    for (let column = 0; column <= index; column++) row[column] += scale * vector[column];
  });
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
