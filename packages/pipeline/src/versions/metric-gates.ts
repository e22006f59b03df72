import { counted, formatCount, formatDifference, formatScore } from '@halfstep/errors';
import { betterOf, parseMetric, type Scorecard } from '@halfstep/evaluation';
import type { Job } from '../job/job-schema.ts';
import { baselineMetricOf, baselineName } from '../stages/evaluate.ts';
import type { GateResult, Gates, NotedResult } from './gates.ts';
import { judgeDrop, type LiveScores } from './score-drop.ts';

/** The comparisons are written so that a score which is not a number fails its gate. */
export function metricGates(
  job: Job & { readonly gates: Gates },
  scores: Scorecard,
  live?: LiveScores,
): NotedResult[] {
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

function skipped(gate: string, reason: string, remedy: string): NotedResult {
  const message = `not checked, as ${reason}`;
  return {
    gate,
    passed: true,
    skipped: true,
    message,
    warning: `The gate ${gate} was ${message}. ${remedy}`,
  };
}

function tooFewUsers(gate: string, { minUsers, floor }: Gates, users: number, isOfLive = false): NotedResult {
  const reason = `${isOfLive ? 'the live version' : 'this run'} was scored on ${counted(users, 'user')} and gates.minUsers is ${formatCount(minUsers)}`;
  const remedy = `Score more users, as split.by: userTime does, or lower gates.minUsers${floor === undefined ? ', or set gates.floor' : ''}.`;
  return skipped(gate, reason, isOfLive ? 'The next run will be compared with this one.' : remedy);
}

function baselineGate(gates: Gates, metric: string | undefined, scores: Scorecard): NotedResult {
  const gate = 'beatBaseline';
  if (metric === undefined)
    return skipped(gate, 'no metric has a baseline', 'Add ndcg@10 to evaluate.metrics.');
  const difference = scores.againstBaseline?.[metric];
  const users = scores.intervals?.[metric]?.users ?? 1;
  if (users < gates.minUsers) {
    const result = tooFewUsers(gate, gates, users);
    return difference?.verdict === 'worse'
      ? { ...result, message: `${result.message}; on those it is clearly worse than ${baselineName(metric)}` }
      : result;
  }
  const baseline = formatScore(scores.baseline[metric], scores.intervals?.[metric]);
  const message = `${metric} is ${scoreText(metric, scores)} against ${baseline} for ${baselineName(metric)}, ${formatDifference(difference)}`;
  return { gate, passed: difference?.verdict !== 'worse', message };
}

function dropGates(
  gates: Gates,
  names: readonly string[],
  scores: Scorecard,
  live: LiveScores,
): NotedResult[] {
  const liveNames = Object.keys(live.metrics);
  const shared = names.find((name) => liveNames.includes(name));
  if (shared !== undefined) {
    const result =
      tooFewForDrop(gates, shared, scores, live) ?? judgeDrop(gates.maxDrop, shared, scores, live);
    if (result.passed || !live.lacksRules || parseMetric(shared).family === 'rating') return [result];
    const reason = "the live version was scored without the job's rules, and this run with them";
    return [skipped('maxDrop', reason, 'The next run will be compared with this one.')];
  }
  if (names.length + liveNames.length === 0) return [];
  const list = (some: readonly string[]): string => some.join(', ') || 'no metric';
  const reason = `this run is judged by ${list(names)} and the live version has ${list(liveNames)}`;
  return [
    skipped('maxDrop', reason, 'Keep one metric in evaluate.metrics from run to run, or set gates.floor.'),
  ];
}

function tooFewForDrop(
  gates: Gates,
  metric: string,
  scores: Scorecard,
  live: LiveScores,
): NotedResult | undefined {
  const usersOf = ({ intervals }: Scorecard): number => intervals?.[metric]?.users ?? 1;
  if (usersOf(scores) < gates.minUsers) return tooFewUsers('maxDrop', gates, usersOf(scores));
  if (!live.intervals || usersOf(live) >= gates.minUsers) return undefined;
  return tooFewUsers('maxDrop', gates, usersOf(live), true);
}
