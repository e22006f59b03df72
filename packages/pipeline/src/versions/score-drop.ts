import { formatScore } from '@halfstep/errors';
import { betterOf, NORMAL_QUANTILE, parseMetric, type Scorecard } from '@halfstep/evaluation';
import { percent, type NotedResult } from './gates.ts';

/**
 * A drop is beyond noise at this many standard errors. A gate is tried every night, and at the 1.96 of a 95% interval
 * it would refuse nine healthy nights a year; at 3, one in two years.
 */
export const NOISE_LIMIT = 3;
/** A baseline that is more than this many times as bad suggests damaged rows as much as hard ones. */
const USUAL_HARDENING = 2;

export interface LiveScores extends Scorecard {
  /** Of its noise with tonight's, by metric. */
  readonly correlation?: (metric: string) => number;
  /** Whether its lists were scored without the rules that narrow tonight's, as an earlier release did. */
  readonly lacksRules?: boolean;
}

/**
 * The gate `maxDrop`. The two scores come from different test rows, and how much harder tonight's are shows in the
 * baseline's score. A `factor` below scales the live version's score to what it would be on those rows.
 */
export function judgeDrop(maxDrop: number, metric: string, scores: Scorecard, live: LiveScores): NotedResult {
  const gate = 'maxDrop';
  const [score, before] = [scores.metrics[metric], live.metrics[metric]];
  const sign = betterOf(metric) === 'higher' ? 1 : -1;
  const lossAt = (factor: number): number => sign * (factor * before - score);
  const isAllowed = (factor: number): boolean => lossAt(factor) <= maxDrop * Math.abs(factor * before);
  const isNoise = noiseTest(metric, scores, live);

  // Scores that are close take the same digits, so that rounding keeps their order.
  const [own, lives] = [scores.intervals?.[metric], live.intervals?.[metric]];
  const found = `${metric} is ${formatScore(score, own)}`;
  const former = `the live version's ${formatScore(before, isAllowed(1) ? own : (lives ?? own))}`;
  if (lossAt(1) <= 0) return { gate, passed: true, message: `${found}, no worse than ${former}` };
  const share = lossAt(1) / Math.abs(before);
  const drop = `${found}, ${Number.isFinite(share) ? `${percent(share)} ` : ''}worse than ${former}`;
  const allowed = `the ${percent(maxDrop)} allowed`;
  if (isAllowed(1)) return { gate, passed: true, message: `${drop} and within ${allowed}` };
  if (isNoise(1)) return { gate, passed: true, message: `${drop}, but within the noise of the two scores` };

  // The baseline of r2 is near 0 whatever the rows, and says nothing of them.
  const hasBaseline = live.baseline[metric] > 0 && parseMetric(metric).kind !== 'r2';
  const ratio = hasBaseline ? scores.baseline[metric] / live.baseline[metric] : 1;
  const isUnusual = Math.max(ratio, 1 / ratio) > USUAL_HARDENING;
  const leads = scores.againstBaseline?.[metric]?.verdict === 'better';
  const factor = isUnusual && !leads ? USUAL_HARDENING ** -sign : ratio;
  if (sign * (ratio - 1) < 0 && (isAllowed(factor) || isNoise(factor))) {
    const message = `${drop}, but the test rows are harder: the baseline is ${percent(Math.abs(ratio - 1))} worse too`;
    const warning = isUnusual
      ? `The gate ${gate} passed: ${message}. Check that the rows are sound, or set gates.floor.`
      : undefined;
    return { gate, passed: true, message, warning };
  }
  return {
    gate,
    passed: false,
    message: `${drop} and beyond ${allowed}, by more than noise or harder test rows explain`,
  };
}

/** A version of the first release has no interval, and is taken to be as noisy as this run. */
function noiseTest(metric: string, scores: Scorecard, live: LiveScores): (factor: number) => boolean {
  const [score, before] = [scores.metrics[metric], live.metrics[metric]];
  const [own, lives] = [scores.intervals?.[metric], live.intervals?.[metric]];
  const correlation = live.correlation?.(metric) ?? 0;
  const isWithin = (loss: number, one: number, other = one): boolean =>
    loss <= NOISE_LIMIT * Math.sqrt(one ** 2 + other ** 2 - 2 * correlation * one * other);

  const { family, kind } = parseMetric(metric);
  if (family === 'rating') {
    // A few wild ratings raise an error and its noise alike, so only their logarithms tell the two apart.
    const [error, formerError] = kind === 'r2' ? [1 - score, 1 - before] : [score, before];
    const [one, other] = [(own?.standardError ?? 0) / error, lives && lives.standardError / formerError];
    return (factor) => isWithin(Math.log(error / (factor * formerError)), one, other);
  }
  // A score with few hits could be much higher than its standard error suggests, and its interval knows that.
  const one = own ? (own.high - score) / NORMAL_QUANTILE : 0;
  const other = lives ? (before - lives.low) / NORMAL_QUANTILE : one;
  return (factor) => isWithin(factor * before - score, one, factor * other);
}
