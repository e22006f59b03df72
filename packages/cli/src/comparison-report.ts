import type { Comparison } from '@halfstep/evaluation';
import type { Report } from './output.ts';
import { describeComparison } from './text/evaluation-text.ts';
import { printable } from './text/table.ts';

/** `names` are those of the first model and the second. */
export function comparisonReport(
  comparison: Comparison,
  names: readonly [string, string],
  note?: string,
): Report {
  const { first, second, differences } = comparison;
  const rows = Object.keys(first.metrics).map((metric) => {
    const [ofFirst, ofSecond] = [first.metrics[metric], second.metrics[metric]];
    const { low, high, users, verdict = 'unclear' } = differences[metric] ?? {};
    return {
      metric,
      first: ofFirst,
      second: ofSecond,
      difference: ofFirst - ofSecond,
      low,
      high,
      users,
      verdict,
    };
  });
  const text = (): string => printable([describeComparison(comparison, names), note ?? []].flat().join('\n'));
  return { json: comparison, rows, text };
}
