import { checkArgument, describeValue, formatCount, InputError, mustBe } from '@halfstep/errors';
import { firstAbove } from '@halfstep/kernel';

export interface CurveAreas {
  readonly areaUnderROC: number;
  readonly areaUnderPR: number;
}

const listRule = mustBe<ArrayLike<number>>(
  'an array of numbers',
  (list) => typeof list === 'object' && typeof list?.length === 'number',
);

/**
 * Spark's areas with `numBins` 0: trapezoids over one point for each distinct score.
 * Labels are 0 or 1.
 */
export function curveAreas(
  scores: ArrayLike<number>,
  labels: ArrayLike<number>,
  weights?: ArrayLike<number>,
): CurveAreas {
  for (const [name, list] of Object.entries({ scores, labels, weights: weights ?? [] }))
    checkArgument(`curveAreas: ${name}`, list, listRule, 'BAD_VALUE');
  if (labels.length !== scores.length || (weights && weights.length !== scores.length))
    throw new InputError('BAD_VALUE', 'Scores, labels and weights must have the same length.');
  // Sorting the bare scores is several times faster than sorting rows by them.
  const thresholds = Float64Array.from(scores).sort();
  const [hitsAt, missesAt] = [new Float64Array(scores.length), new Float64Array(scores.length)];
  let [positives, negatives] = [0, 0];
  for (let row = 0; row < scores.length; row++) {
    const weight = weights ? weights[row] : 1;
    if (Number.isNaN(scores[row]) || Number.isNaN(labels[row]) || !(weight >= 0 && weight < Infinity)) {
      throw new InputError(
        'BAD_VALUE',
        `Row ${formatCount(row + 1)} has score ${scores[row]}, label ${labels[row]} and weight ${weight}. None may be missing, and weights must be finite and not negative.`,
      );
    }
    if (
      typeof scores[row] !== 'number' ||
      (labels[row] !== 0 && labels[row] !== 1 && typeof labels[row] !== 'boolean')
    ) {
      throw new InputError(
        'BAD_VALUE',
        `Row ${formatCount(row + 1)} has the score ${describeValue(scores[row])} and the label ${describeValue(labels[row])}. A score must be a number, and a label 0 or 1. The order is curveAreas(scores, labels).`,
      );
    }
    const place = firstAbove(thresholds, scores[row]) - 1;
    if (labels[row]) {
      hitsAt[place] += weight;
      positives += weight;
    } else {
      missesAt[place] += weight;
      negatives += weight;
    }
  }
  if (positives + negatives === 0)
    throw new InputError('NO_ROWS', 'An area under a curve needs at least one row with a weight above 0.');

  let [hits, misses, areaUnderROC, areaUnderPR] = [0, 0, 0, 0];
  let last: { recall: number; fallout: number; precision?: number } = { recall: 0, fallout: 0 };
  for (let place = scores.length - 1; place >= 0; place--) {
    if (hitsAt[place] + missesAt[place] === 0) continue;
    hits += hitsAt[place];
    misses += missesAt[place];
    const recall = positives > 0 ? hits / positives : 0;
    const fallout = negatives > 0 ? misses / negatives : 0;
    const precision = hits / (hits + misses);
    areaUnderROC += ((fallout - last.fallout) * (recall + last.recall)) / 2;
    areaUnderPR += ((recall - last.recall) * (precision + (last.precision ?? precision))) / 2;
    last = { recall, fallout, precision };
  }
  return { areaUnderROC: areaUnderROC + ((1 - last.fallout) * (1 + last.recall)) / 2, areaUnderPR };
}
