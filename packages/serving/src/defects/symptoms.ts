import { allRows } from '@halfstep/kernel';
import type { FactorModel, Model } from '@halfstep/model';
import { memoryBudget, type PagedMatrix } from '@halfstep/resources';

const FLOAT32_MAX = 3.4028234663852886e38;
/** Two steps between neighbouring float32 values, as a share of their size. */
const ROUNDING = 2 ** -22;
/** Scores that agree to five digits are alike, provided that the ratings differ by far more. */
const ALIKE = 1e-5;
const SAMPLED_ROWS = 32;
const VALUES_A_PART = 2 ** 18;

/** What one pass over the vectors of the users, or of the items, shows. */
export interface VectorSizes {
  /** The greatest length of a vector, and its row. */
  readonly longest: number;
  readonly longestRow: number;
  readonly zeroRows: number;
  /** The first row with a value that is NaN or infinite, or −1. */
  readonly nonFiniteRow: number;
}

export function measureVectors(factors: PagedMatrix): VectorSizes {
  const { width, rowCount } = factors;
  const sizes = { longest: 0, longestRow: 0, zeroRows: 0, nonFiniteRow: -1 };
  const step = Math.ceil(VALUES_A_PART / width);
  for (let start = 0; start < rowCount; start += step) {
    const lengths = lengthsOf(factors.slice(start, Math.min(start + step, rowCount)), width);
    for (let at = 0; at < lengths.length; at++) {
      if (!Number.isFinite(lengths[at])) return { ...sizes, nonFiniteRow: start + at };
      if (lengths[at] === 0) sizes.zeroRows++;
      if (lengths[at] > sizes.longest) [sizes.longest, sizes.longestRow] = [lengths[at], start + at];
    }
    memoryBudget.tidy();
  }
  return sizes;
}

function lengthsOf(values: Float32Array, width: number): Float64Array {
  const lengths = new Float64Array(values.length / width);
  for (let row = 0, at = 0; row < lengths.length; row++) {
    let sum = 0;
    for (const end = at + width; at < end; at++) sum += values[at] * values[at];
    lengths[row] = Math.sqrt(sum);
  }
  return lengths;
}

/** A pair whose score is beyond float32. Only vectors that are long enough for that are tried. */
export function findOverflow(
  model: FactorModel,
  users: VectorSizes,
  items: VectorSizes,
): { user: number; item: number } | undefined {
  if (users.longest * items.longest < FLOAT32_MAX) return undefined;
  for (const { user, first, scores } of scoresOfUsers(model, users.longestRow)) {
    const at = scores.findIndex((score) => !Number.isFinite(score));
    if (at >= 0) return { user, item: first + at };
  }
  const everyUser = allRows(model.users.ids.size);
  const user = model
    .score(everyUser, new Int32Array(everyUser.length).fill(items.longestRow))
    .findIndex((score) => !Number.isFinite(score));
  return user < 0 ? undefined : { user, item: items.longestRow };
}

/**
 * Whether no user's scores tell one item from another. It tries some users with every item, and then every user
 * with some items. A healthy model is cleared by the first few scores.
 */
export function scoresAreConstant(model: Model, ratingRange: number): boolean {
  const differ = (score: number, other: number): boolean => {
    const size = Math.abs(score);
    return Math.abs(score - other) > Math.min(ALIKE * size, Math.max(ROUNDING * size, ratingRange / 1000));
  };
  for (const { user, scores } of scoresOfUsers(model)) {
    const [usual] = model.score(Int32Array.of(user), Int32Array.of(0));
    if (scores.some((score) => differ(usual, score))) return false;
  }
  const userCount = model.users.ids.size;
  for (let first = 0; first < userCount; first += VALUES_A_PART) {
    const users = rowsFrom(first, userCount);
    const scoresOf = (item: number): Float32Array =>
      model.score(users, new Int32Array(users.length).fill(item));
    const usual = scoresOf(0);
    for (const item of spreadRows(model.items.ids.size))
      if (scoresOf(item).some((score, at) => differ(usual[at], score))) return false;
  }
  return true;
}

/** Every item's score for a sample of the users, and for `also`, in parts. */
export function* scoresOfUsers(
  model: Model,
  ...also: number[]
): Generator<{ user: number; first: number; scores: Float32Array }> {
  const itemCount = model.items.ids.size;
  for (let first = 0; first < itemCount; first += VALUES_A_PART) {
    const items = rowsFrom(first, itemCount);
    for (const user of [...also, ...spreadRows(model.users.ids.size)])
      yield { user, first, scores: model.score(new Int32Array(items.length).fill(user), items) };
  }
}

function rowsFrom(first: number, rowCount: number): Int32Array {
  return allRows(Math.min(VALUES_A_PART, rowCount - first)).map((row) => first + row);
}

function spreadRows(rowCount: number): Int32Array {
  const count = Math.min(SAMPLED_ROWS, rowCount);
  return allRows(count).map((at) => Math.floor((at * rowCount) / count));
}
