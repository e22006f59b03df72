import type { ModelVersion } from '@halfstep/service/api';

type Gate = ModelVersion['gates'][number];

/** A gate that could not be checked lets a version through, which is not the same as passing it. */
export function resultOf({ passed, skipped }: Gate): 'passed' | 'skipped' | 'failed' {
  return skipped ? 'skipped' : passed ? 'passed' : 'failed';
}

/** Such as "3 passed, 1 skipped". */
export function tallyOf(gates: readonly Gate[]): string {
  const results = gates.map(resultOf);
  const count = (result: string): string => `${results.filter((each) => each === result).length} ${result}`;
  return [...new Set(results)].sort().map(count).join(', ') || 'None set';
}
