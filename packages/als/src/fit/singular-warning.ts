import { formatCount } from '@halfstep/errors';
import { findOutsizeRatings, summariseRatings } from '@halfstep/model';
import type { AlsModel } from '../model/model.ts';

/** A confidence of this size is far beyond any that helps a fit. */
const HUGE_CONFIDENCE = 1e7;

/**
 * Why some rows had no single solution. A penalty rules that out, unless it is 0 or is lost in rounding beside far
 * larger terms. Outsize explicit ratings get no warning here: they are a defect of the model, and reported as one.
 */
export function singularWarning(model: AlsModel, rows: number): string | undefined {
  const { implicitPrefs, alpha, regParam } = model.params;
  const outsize = findOutsizeRatings(model);
  if (outsize && !implicitPrefs) return undefined;
  const some = `${formatCount(rows)} of the users and items`;
  const lost = `Rounding left the factors of ${some} undetermined`;
  if (outsize) return `${lost}. ${outsize}`;
  const { lowest, highest } = summariseRatings(model.history.values);
  const largest = Math.max(highest, -lowest);
  if (regParam > 0 && largest >= HUGE_CONFIDENCE)
    return `${lost}, as ratings of up to ${largest.toPrecision(3)} dwarf regParam. Scale them down, as --log-scale (clean.logScale) does.`;
  if (regParam > 0 && implicitPrefs && alpha * largest >= HUGE_CONFIDENCE)
    return `${lost}, as an alpha of ${alpha} dwarfs regParam. Lower alpha; 1 to 100 is usual.`;
  return `Too few ratings to fix all the factors of ${some}, so each got one of many equally good solutions. Raise regParam or lower rank.`;
}
