import type { RowProblem } from '@halfstep/kernel';
import { fitWidth, type AlsParams } from './params.ts';

/** The parts of the row equation that are the same for every row of a fit. */
export type Equation = Pick<
  RowProblem,
  'rank' | 'regParam' | 'regOffset' | 'regExponent' | 'solver' | 'biasMean'
> & {
  /** Present for implicit feedback. */
  readonly alpha?: number;
};

export function equationOf(params: AlsParams, meanRating: number): Equation {
  const { regParam, regOffset, regExponent } = params;
  return {
    rank: fitWidth(params),
    regParam,
    regOffset,
    regExponent,
    solver: params.nonnegative ? 'nonnegative' : params.solver,
    ...(params.bias && { biasMean: meanRating }),
    ...(params.implicitPrefs && { alpha: params.alpha }),
  };
}
