import type { IdDictionary } from '@halfstep/interactions';
import { murmur3 } from '@halfstep/kernel';

/** With this many groups, the standard error is itself known to about 1%. */
export const GROUPS = 4096;

/**
 * A score, with what is needed to tell its noise. Users are dealt into groups by their ids, and the score is
 * worked out again without each group in turn: the jackknife. A user is in the same group for every model and
 * fold, so subtracting two estimates pairs them, and averaging folds counts no user twice.
 */
export interface Estimate {
  readonly value: number;
  /** For each group, how far the value moves without it. */
  readonly shifts: Float64Array;
  /** How many groups have a user. */
  readonly groups: number;
  readonly users: number;
  readonly scale: Scale;
}

/** `share` is a mean of scores from 0 to 1, and `error` a mean that is never negative. */
export type Scale = 'share' | 'error' | { readonly least?: number; readonly most?: number };

/** By the names of their metrics. */
export type Estimates = ReadonlyMap<string, Estimate>;

export function hashOfId({ bytes, offsets }: IdDictionary, row: number): number {
  return murmur3(bytes.subarray(offsets[row], offsets[row + 1]), 0) >>> 0;
}

export function groupOf(users: IdDictionary, row: number): number {
  return hashOfId(users, row) % GROUPS;
}

export function subtract(left: Estimate, right: Estimate): Estimate {
  return {
    ...left,
    value: left.value - right.value,
    shifts: left.shifts.map((shift, group) => shift - right.shifts[group]),
    scale: {},
  };
}

/** Folds share most of their users, so the largest fold's count stands for all. */
export function average(folds: readonly Estimate[]): Estimate {
  const meanOf = (termOf: (fold: Estimate) => number): number =>
    folds.reduce((sum, fold) => sum + termOf(fold), 0) / folds.length;
  return {
    value: meanOf(({ value }) => value),
    shifts: folds[0].shifts.map((_, group) => meanOf(({ shifts }) => shifts[group])),
    groups: Math.max(...folds.map(({ groups }) => groups)),
    users: Math.max(...folds.map(({ users }) => users)),
    scale: folds[0].scale,
  };
}
