import { InputError } from '@halfstep/errors';
import type { Measurement } from '@halfstep/evaluation';
import type { Model } from '@halfstep/model';
import { measureModel } from '@halfstep/serving';
import type { Job } from '../job/job-schema.ts';
import { variedCleaning } from '../stages/cleaning.ts';
import { coldUsersOf } from '../stages/evaluate.ts';
import type { TestRows } from '../stages/held-out.ts';
import { warn, type Run } from '../stages/run.ts';
import { readTrials } from './search-file.ts';

/**
 * Validation treats cold users as the test will, with two exceptions that are warned of. A search's file is named
 * for `skip` alone, as the first release always scored cold users and named nothing.
 */
export async function chooseColdUsers(
  run: Run,
  job: Job,
  fileFor: (settings: readonly string[]) => Promise<string>,
): Promise<{ searchFile: string; coldUsers: 'skip' | 'popular' }> {
  const scoringAll = { searchFile: await fileFor([]), coldUsers: 'popular' } as const;
  if (coldUsersOf(job) === 'popular') return scoringAll;
  const variesCleaning = variedCleaning(job.tune).length > 0;
  if (!variesCleaning && readTrials(scoringAll.searchFile).length === 0)
    return { searchFile: await fileFor(['skip']), coldUsers: 'skip' };
  const reason = variesCleaning
    ? 'or it would favour cleaning that drops them. Remove evaluate.coldUsers to treat both alike'
    : 'as it did before it was interrupted';
  warn(
    run,
    `The trials' scores cannot be compared with the test's, which skips cold users. The search scores them, ${reason}.`,
  );
  return scoringAll;
}

/** Validation rows can hold cold users alone where the test rows do not. That must not fail the job. */
export async function validate(
  run: Run,
  model: Model,
  test: TestRows,
  scoring: Parameters<typeof measureModel>[2],
): Promise<Measurement> {
  try {
    return await measureModel(model, test, { ...scoring, overallOnly: true }, run.session);
  } catch (error) {
    if (
      scoring.coldUsers === 'popular' ||
      !(error instanceof InputError) ||
      error.code !== 'NOTHING_TO_SCORE'
    )
      throw error;
    const measured = await validate(run, model, test, { ...scoring, coldUsers: 'popular' });
    warn(
      run,
      'The search has no known user to validate on, so its scores do not tell the trials apart. Set tune.folds, or raise tune.validationFraction.',
    );
    return measured;
  }
}
