import { HalfstepError } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import { causeOfOverflow } from './causes.ts';
import { defectOf } from './find-defect.ts';

/** For a score that JSON would write as null, and other formats as Infinity. `subject` says whose score it is. */
export function notFiniteError(model: Model, subject: string): HalfstepError {
  const cause = defectOf(model)?.cause ?? causeOfOverflow(model);
  return new HalfstepError('NOT_FINITE', `The score of ${subject} is not a finite number. ${cause}`);
}
