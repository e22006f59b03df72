import type { Comparison } from './evaluation.ts';
import { groupOf, type Estimate } from './intervals/estimate.ts';
import { UserSums } from './intervals/user-sums.ts';
import type { TermTable, UserScores } from './measurement.ts';
import { parseMetric } from './metric.ts';
import { meanOfLists } from './ranking-tally.ts';
import { ratingEstimate } from './rating-tally.ts';
import { comparisonOf } from './summarise.ts';

/** Compares two models on the users that both were scored on, by the metrics that both have and that are sums over users. */
export function compareUserScores(first: UserScores, second: UserScores): Comparison {
  const otherRows = first.users.indicesIn(second.users);
  const [ofFirst, ofSecond] = [new Map<string, Estimate>(), new Map<string, Estimate>()];
  for (const left of first.tables) {
    for (const right of second.tables) {
      const shared = left.metrics.filter(
        (name) => right.metrics.includes(name) && parseMetric(name).kind !== 'coverage',
      );
      if (shared.length === 0) continue;
      const [leftSums, rightSums] = [new UserSums(left.width), new UserSums(right.width)];
      otherRows.forEach((other, row) => {
        if (other < 0 || !termsOf(left, row)[0] || !termsOf(right, other)[0]) return;
        leftSums.add(groupOf(first.users, row), termsOf(left, row));
        rightSums.add(groupOf(first.users, row), termsOf(right, other));
      });
      for (const name of shared) {
        const pair = [estimateOf(name, left, leftSums), estimateOf(name, right, rightSums)];
        if (!pair.every(({ value }) => Number.isFinite(value))) continue;
        ofFirst.set(name, pair[0]);
        ofSecond.set(name, pair[1]);
      }
    }
  }
  return comparisonOf(ofFirst, ofSecond);
}

/**
 * How far the noise of two evaluations moves together, from −1 to 1. It does when they share users, and then the
 * change from one to the other is known better than their two intervals suggest.
 */
export function correlationOf(first: UserScores, second: UserScores, metric: string): number {
  const [left, right] = [first, second].map(({ users, tables }) => {
    const table = tables.find(({ metrics }) => metrics.includes(metric));
    if (!table) return undefined;
    const sums = new UserSums(table.width);
    for (let row = 0; row < users.size; row++)
      if (termsOf(table, row)[0]) sums.add(groupOf(users, row), termsOf(table, row));
    return estimateOf(metric, table, sums).shifts;
  });
  if (!left || !right) return 0;
  const dot = (one: Float64Array, other: Float64Array): number =>
    one.reduce((sum, shift, at) => sum + shift * other[at], 0);
  return dot(left, right) / Math.sqrt(dot(left, left) * dot(right, right)) || 0;
}

function termsOf({ terms, width }: TermTable, row: number): Float32Array {
  return terms.subarray(row * width, (row + 1) * width);
}

function estimateOf(name: string, { metrics }: TermTable, sums: UserSums): Estimate {
  const metric = parseMetric(name);
  return metric.family === 'rating' ? ratingEstimate(sums, metric) : meanOfLists(sums, metrics.indexOf(name));
}
