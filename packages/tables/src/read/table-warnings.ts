import { formatCount } from '@halfstep/errors';
import type { SourceTable } from '../source-table.ts';

/** The reader's own warnings, and a count of the rows that it left out. */
export function tableWarnings({ name, warnings = [], leftOut }: SourceTable): string[] {
  if (!leftOut?.badRows) return [...warnings];
  const [{ place, problem }] = leftOut.badRowExamples;
  return [
    ...warnings,
    `Skipped ${formatCount(leftOut.badRows)} of the rows of ${name} as bad. The first: ${place}: ${problem}`,
  ];
}
