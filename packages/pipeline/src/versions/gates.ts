import { counted, formatCount, HalfstepError } from '@halfstep/errors';

import type { Job } from '../job/job-schema.ts';
import type { Version } from './version.ts';

export type Gates = NonNullable<Job['gates']>;
export type GateResult = Version['gates'][number];

/** With what the run should warn of, though it goes on. */
export type NotedResult = GateResult & { readonly warning?: string };

export const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;

export function rowGates(
  { minRows, maxRowDrop }: Gates,
  rows: number,
  live?: Pick<Version, 'rows'>,
): GateResult[] {
  const found = counted(rows, 'row');
  const passed = rows >= minRows;
  const message = `${found}, which ${passed ? 'meets' : 'is below'} the minimum of ${formatCount(minRows)}`;
  const results: GateResult[] = [{ gate: 'minRows', passed, message }];
  if (!live) return results;
  const [share, before] = [(live.rows - rows) / live.rows, `the live version's ${formatCount(live.rows)}`];
  const isAllowed = live.rows - rows <= maxRowDrop * live.rows;
  const drop =
    rows >= live.rows
      ? `no fewer than ${before}`
      : `${percent(share)} fewer than ${before} and ${isAllowed ? 'within' : 'beyond'} the ${percent(maxRowDrop)} allowed`;
  return [...results, { gate: 'maxRowDrop', passed: isAllowed, message: `${found}, ${drop}` }];
}

export function enforce(results: readonly GateResult[], live: Version | undefined, remedy?: string): void {
  const failed = results.filter(({ passed }) => !passed);
  if (failed.length === 0) return;
  const reasons = failed.map(({ gate, message }) => `The gate ${gate} failed: ${message}.`);
  const outcome = live ? `Version ${live.id} stays live.` : 'Nothing went live.';
  throw new HalfstepError('GATE_FAILED', [...reasons, outcome, remedy ?? []].flat().join(' '));
}
