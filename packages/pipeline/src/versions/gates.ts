import { counted, formatCount, HalfstepError } from '@halfstep/errors';
import { parseMetric } from '@halfstep/evaluation';
import type { Job } from '../job/job-schema.ts';
import type { Version } from './version.ts';

export type Gates = NonNullable<Job['gates']>;
export type GateResult = Version['gates'][number];

const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;
const short = (value: number): number => Number(value.toPrecision(4));

/** `loss` is how much worse the finding is than `before`; `worse` is the word for that. */
function dropGate(
  gate: string,
  found: string,
  { loss, before, allowed, worse }: { loss: number; before: number; allowed: number; worse: string },
): GateResult {
  const passed = loss <= allowed * Math.abs(before);
  const live = `the live version's ${Number.isInteger(before) ? formatCount(before) : short(before)}`;
  if (loss <= 0) return { gate, passed, message: `${found}, no ${worse} than ${live}` };
  const share = loss / Math.abs(before);
  const drop = Number.isFinite(share) ? `${percent(share)} ${worse}` : worse;
  const verdict = `${passed ? 'within' : 'beyond'} the ${percent(allowed)} allowed`;
  return { gate, passed, message: `${found}, ${drop} than ${live} and ${verdict}` };
}

export function rowGates(
  { minRows, maxRowDrop }: Gates,
  rows: number,
  live?: Pick<Version, 'rows'>,
): GateResult[] {
  const found = counted(rows, 'row');
  const passed = rows >= minRows;
  const message = `${found}, which ${passed ? 'meets' : 'is below'} the minimum of ${formatCount(minRows)}`;
  const results: GateResult[] = [{ gate: 'minRows', passed, message }];
  if (live) {
    const drop = { loss: live.rows - rows, before: live.rows, allowed: maxRowDrop, worse: 'fewer' };
    results.push(dropGate('maxRowDrop', found, drop));
  }
  return results;
}

/** The comparisons are written so that a score which is not a number fails its gate. */
export function metricGates(
  { metric: chosen, floor, maxDrop }: Gates,
  metrics: Version['metrics'],
  live?: Pick<Version, 'metrics'>,
): GateResult[] {
  const names = chosen === undefined ? Object.keys(metrics) : [chosen];
  const scoreOf = (metric: string): { score: number; sign: number; found: string } => {
    const score = metrics[metric] ?? NaN;
    const sign = parseMetric(metric).better === 'higher' ? 1 : -1;
    return { score, sign, found: `${metric} is ${short(score)}` };
  };
  const results: GateResult[] = [];
  if (floor !== undefined && names.length > 0) {
    const { score, sign, found } = scoreOf(names[0]);
    const passed = sign * (score - floor) >= 0;
    const message = `${found}, which ${passed ? 'meets' : 'misses'} the ${sign > 0 ? 'floor' : 'ceiling'} of ${floor}`;
    results.push({ gate: 'floor', passed, message });
  }
  if (!live) return results;
  const liveNames = Object.keys(live.metrics);
  const shared = names.find((name) => liveNames.includes(name));
  if (shared !== undefined) {
    const [{ score, sign, found }, before] = [scoreOf(shared), live.metrics[shared]];
    const drop = { loss: sign * (before - score), before, allowed: maxDrop, worse: 'worse' };
    results.push(dropGate('maxDrop', found, drop));
  } else if (names.length + liveNames.length > 0) {
    const list = (some: readonly string[]): string => some.join(', ') || 'no metric';
    const message = `not checked, as this run is judged by ${list(names)} and the live version has ${list(liveNames)}`;
    results.push({ gate: 'maxDrop', passed: true, skipped: true, message });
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
