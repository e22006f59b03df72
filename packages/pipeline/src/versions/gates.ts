import { formatCount, HalfstepError } from '@halfstep/errors';
import { parseMetric } from '@halfstep/evaluation';
import type { Job } from '../job/job-schema.ts';
import type { Version } from './version-store.ts';

export type Gates = NonNullable<Job['gates']>;
export type GateResult = Version['gates'][number];

const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;
const short = (value: number): number => Number(value.toPrecision(4));

export function rowGates(
  { minRows, maxRowDrop }: Gates,
  rows: number,
  live?: Pick<Version, 'rows'>,
): GateResult[] {
  const found = `${formatCount(rows)} rows`;
  const results = [
    {
      gate: 'minRows',
      passed: rows >= minRows,
      message: `${found}; at least ${formatCount(minRows)} are needed`,
    },
  ];
  if (live) {
    results.push({
      gate: 'maxRowDrop',
      passed: rows >= live.rows * (1 - maxRowDrop),
      message: `${found}, and the live version had ${formatCount(live.rows)}; ${percent(maxRowDrop)} fewer are allowed`,
    });
  }
  return results;
}

/** Written so that a score which is not a number fails. */
export function metricGates(
  { metric: chosen, floor, maxDrop }: Gates,
  metrics: Version['metrics'],
  live?: Pick<Version, 'metrics'>,
): GateResult[] {
  const metric = chosen ?? Object.keys(metrics).at(0);
  if (metric === undefined) return [];
  const sign = parseMetric(metric).better === 'higher' ? 1 : -1;
  const [score, before] = [metrics[metric] ?? NaN, live?.metrics[metric]];
  const found = `${metric} is ${short(score)}`;
  const results: GateResult[] = [];
  if (floor !== undefined) {
    const message = `${found}; it must be at ${sign > 0 ? 'least' : 'most'} ${floor}`;
    results.push({ gate: 'floor', passed: sign * (score - floor) >= 0, message });
  }
  if (before !== undefined) {
    results.push({
      gate: 'maxDrop',
      passed: sign * (before - score) <= maxDrop * Math.abs(before),
      message: `${found}, and the live version had ${short(before)}; ${percent(maxDrop)} worse is allowed`,
    });
  }
  return results;
}

export function enforce(results: readonly GateResult[], live: Version | undefined): void {
  const failed = results.filter(({ passed }) => !passed);
  if (failed.length === 0) return;
  const reasons = failed.map(({ gate, message }) => `The gate ${gate} failed: ${message}.`);
  const outcome = live ? `Version ${live.id} stays live, with its published rows.` : 'Nothing went live.';
  throw new HalfstepError('GATE_FAILED', `${reasons.join(' ')} ${outcome}`);
}
