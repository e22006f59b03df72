import { counted, formatCount, formatDifference, formatScore } from '@halfstep/errors';
import { betterOf, type Interval, type Scorecard } from '@halfstep/evaluation';
import type { Job } from '../job/job-schema.ts';
import { baselineMetricOf, baselineName } from '../stages/evaluate.ts';
import { percent, type GateResult, type Gates } from './gates.ts';

/**
 * A drop is beyond noise at this many standard errors. A gate is tried every night, and at the 1.96 of a 95% interval
 * it would refuse nine healthy nights a year; at 3, one in two years.
 */
export const NOISE_LIMIT = 3;
const STANDARD_ERRORS_IN_INTERVAL = 1.96;

export interface LiveScores extends Scorecard {
  /** Of its noise with tonight's, by metric. */
  readonly correlation?: (metric: string) => number;
}

/** A result that was skipped says what would let it be checked. */
export type MetricResult = GateResult & { readonly remedy?: string };

/** The comparisons are written so that a score which is not a number fails its gate. */
export function metricGates(
  job: Job & { readonly gates: Gates },
  scores: Scorecard,
  live?: LiveScores,
): MetricResult[] {
  const { metric, floor, beatBaseline } = job.gates;
  const names = metric === undefined ? Object.keys(scores.metrics) : [metric];
  return [
    ...(floor !== undefined && names.length > 0 ? [floorGate(floor, names[0], scores)] : []),
    ...(beatBaseline ? [baselineGate(job.gates, baselineMetricOf(job, scores), scores)] : []),
    ...(live ? dropGates(job.gates, names, scores, live) : []),
  ];
}

const signOf = (metric: string): number => (betterOf(metric) === 'higher' ? 1 : -1);

function scoreText(metric: string, { metrics, intervals }: Scorecard): string {
  return formatScore(metrics[metric] ?? NaN, intervals?.[metric]);
}

function floorGate(floor: number, metric: string, { metrics }: Scorecard): GateResult {
  const [score, sign] = [metrics[metric] ?? NaN, signOf(metric)];
  const passed = sign * (score - floor) >= 0;
  // A floor is a sharp line, and fewer digits could put the score on its wrong side.
  const found = `${metric} is ${Number(score.toPrecision(4))}`;
  const message = `${found}, which ${passed ? 'meets' : 'misses'} the ${sign > 0 ? 'floor' : 'ceiling'} of ${floor}`;
  return { gate: 'floor', passed, message };
}

function skipped(gate: string, reason: string, remedy: string): MetricResult {
  return { gate, passed: true, skipped: true, message: `not checked, as ${reason}`, remedy };
}

function tooFewUsers(gate: string, whose: string, users: number, minUsers: number): MetricResult {
  const reason = `${whose} was scored on ${counted(users, 'user')} and gates.minUsers is ${formatCount(minUsers)}`;
  return skipped(gate, reason, 'Hold out more rows, as with split.by: userTime, or set gates.floor.');
}

function baselineGate({ minUsers }: Gates, metric: string | undefined, scores: Scorecard): MetricResult {
  const gate = 'beatBaseline';
  if (metric === undefined)
    return skipped(gate, 'no metric has a baseline', 'Add ndcg@10 to evaluate.metrics.');
  const difference = scores.againstBaseline?.[metric];
  const users = scores.intervals?.[metric]?.users ?? 1;
  if (users < minUsers) return tooFewUsers(gate, 'this run', users, minUsers);
  const baseline = formatScore(scores.baseline[metric], scores.intervals?.[metric]);
  const message = `${metric} is ${scoreText(metric, scores)} against ${baseline} for ${baselineName(metric)}, ${formatDifference(difference)}`;
  return { gate, passed: difference?.verdict !== 'worse', message };
}

function dropGates(
  gates: Gates,
  names: readonly string[],
  scores: Scorecard,
  live: LiveScores,
): MetricResult[] {
  const liveNames = Object.keys(live.metrics);
  const shared = names.find((name) => liveNames.includes(name));
  if (shared !== undefined) return [dropGate(gates, shared, scores, live)];
  if (names.length + liveNames.length === 0) return [];
  const list = (some: readonly string[]): string => some.join(', ') || 'no metric';
  const reason = `this run is judged by ${list(names)} and the live version has ${list(liveNames)}`;
  return [
    skipped('maxDrop', reason, 'Keep one metric in evaluate.metrics from run to run, or set gates.floor.'),
  ];
}

/** The two scores come from different test rows. How much harder tonight's are shows in the baseline's score. */
function dropGate(
  { maxDrop, minUsers }: Gates,
  metric: string,
  scores: Scorecard,
  live: LiveScores,
): MetricResult {
  const gate = 'maxDrop';
  const [score, before, sign] = [scores.metrics[metric] ?? NaN, live.metrics[metric], signOf(metric)];
  const own = scores.intervals?.[metric];
  // A version of the first release has no interval, and is taken to be as noisy as this run.
  const lives = live.intervals ? live.intervals[metric] : own;
  for (const [whose, users] of [
    ['this run', own?.users ?? 1],
    ['the live version', lives?.users ?? 1],
  ] as const)
    if (users < minUsers && !Number.isNaN(score)) return tooFewUsers(gate, whose, users, minUsers);

  const [found, former] = [
    `${metric} is ${scoreText(metric, scores)}`,
    `the live version's ${formatScore(before, own)}`,
  ];
  const lossAt = (factor: number): number => sign * (factor * before - score);
  if (lossAt(1) <= 0) return { gate, passed: true, message: `${found}, no worse than ${former}` };
  const isAllowed = (factor: number): boolean => lossAt(factor) <= maxDrop * Math.abs(factor * before);
  const correlation = live.correlation?.(metric) ?? 0;
  // A score with few hits could be much higher than its standard error suggests, and its interval knows that.
  const reach = (value: number, interval: Interval | undefined, side: number): number =>
    interval ? Math.abs((side > 0 ? interval.high : interval.low) - value) / STANDARD_ERRORS_IN_INTERVAL : 0;
  const ownNoise = reach(score, own, sign);
  const liveNoise = live.intervals ? reach(before, lives, -sign) : ownNoise;
  const isNoise = (factor: number): boolean => {
    const [one, other] = [ownNoise, factor * liveNoise];
    return lossAt(factor) <= NOISE_LIMIT * Math.sqrt(one ** 2 + other ** 2 - 2 * correlation * one * other);
  };
  const share = lossAt(1) / Math.abs(before);
  const drop = `${found}, ${Number.isFinite(share) ? `${percent(share)} ` : ''}worse than ${former}`;
  const allowed = `the ${percent(maxDrop)} allowed`;
  if (isAllowed(1)) return { gate, passed: true, message: `${drop} and within ${allowed}` };
  if (isNoise(1)) return { gate, passed: true, message: `${drop}, but within the noise of the two scores` };

  // The baseline of r2 is near 0 whatever the rows, and says nothing of them.
  const ratio =
    live.baseline[metric] > 0 && !/^\s*r2/i.test(metric)
      ? scores.baseline[metric] / live.baseline[metric]
      : 1;
  const harder = sign * (ratio - 1) < 0 ? ratio : 1;
  if (harder !== 1 && (isAllowed(harder) || isNoise(harder))) {
    const message = `${drop}, but the test rows are harder: the baseline is ${percent(Math.abs(harder - 1))} worse too`;
    return { gate, passed: true, message };
  }
  return {
    gate,
    passed: false,
    message: `${drop} and beyond ${allowed}, by more than noise or harder test rows explain`,
  };
}
