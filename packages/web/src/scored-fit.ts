import type { RunRecord } from '@halfstep/service/api';
import { plural } from './format.ts';

/** Which of a run's fits its scores are about. A record that does not say was scored by its split, if it has one. */
export function scoredFit({ evaluatedFit, split }: RunRecord): string {
  if (evaluatedFit === 'final' || !split) return 'the final fit, on the rows of evaluate.test';
  return split.folds
    ? `the ${split.folds} fits on the folds, as a mean`
    : `the fit on the ${plural(split.trainRows, 'training row')}`;
}
