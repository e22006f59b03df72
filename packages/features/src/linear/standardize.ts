import { deviationsOf, type Moments } from './moments.ts';
import type { LogisticParams } from './params.ts';

/** Maps the optimiser's coordinates to raw ones. A point holds the coefficients, then the intercept. */
export interface Standardized {
  readonly deviations: Float64Array;
  readonly scales: Float64Array;
  readonly centres: Float64Array;
  readonly l1: Float64Array;
  readonly l2: Float64Array;
  toRaw(point: Float64Array): Float64Array;
  fromRawGradient(gradient: Float64Array): Float64Array;
}

/** The optimiser sees centred features of unit variance. Only points are converted, so sparse rows stay sparse. */
export function standardize(moments: Moments, params: LogisticParams): Standardized {
  const { regParam, elasticNetParam, fitIntercept, standardization } = params;
  const deviations = deviationsOf(moments);
  const width = deviations.length;
  const scales = deviations.map((deviation) => (deviation > 0 ? 1 / deviation : 0));
  const centres = fitIntercept ? moments.means : new Float64Array(width);
  const perFeature = (value: (at: number) => number, forIntercept: number): Float64Array =>
    new Float64Array(width + 1).map((_, at) => (at < width ? value(at) : forIntercept));
  const penaltyScale = (at: number): number => (standardization ? 1 : scales[at]);
  return {
    deviations,
    scales,
    centres,
    l1: perFeature((at) => regParam * elasticNetParam * penaltyScale(at), 0),
    l2: perFeature((at) => regParam * (1 - elasticNetParam) * penaltyScale(at) ** 2, 0),
    toRaw: (point) =>
      perFeature(
        (at) => point[at] * scales[at],
        centres.reduce((sum, centre, at) => sum - centre * point[at] * scales[at], point[width]),
      ),
    fromRawGradient: (gradient) =>
      perFeature(
        (at) => (gradient[at] - centres[at] * gradient[width]) * scales[at],
        fitIntercept ? gradient[width] : 0,
      ),
  };
}
