import { InputError } from '@halfstep/errors';
import { splitInteractions, type Interactions, type Split } from '@halfstep/interactions';
import { tooFew, type RankerSettings } from '@halfstep/ranker';
import type { Job } from '../job/job-schema.ts';

export type LabelSplit = Split & { readonly by: NonNullable<RankerSettings['labelsBy']> };

/** With fewer users than this on both sides of one cut-off, the weights and their validation are mostly noise. */
const MIN_USERS_ACROSS_CUTOFF = 200;
/** The test split and the search's may have the same seed, and must not draw the same numbers. */
const SEED_OFFSET = 2_000_003;

/** Sets some training rows aside as the ranker's labels, in the way that the job holds out its test rows. */
export async function setLabelsAside(
  rows: Interactions,
  { labelsBy, labelFraction, seed }: RankerSettings,
  split: Job['split'],
): Promise<LabelSplit> {
  if (labelsBy && labelsBy !== 'user' && !rows.hasTime) {
    throw new InputError(
      'BAD_SETTING',
      `ranker.labelsBy is ${labelsBy}, which needs times. Name their column with interactions.timeCol.`,
    );
  }
  const divide = async (by: LabelSplit['by']): Promise<LabelSplit> => {
    try {
      return {
        ...(await splitInteractions(rows, { by, testFraction: labelFraction, seed: seed + SEED_OFFSET })),
        by,
      };
    } catch (error) {
      throw error instanceof InputError ? tooFew(`dividing them by ${by} leaves none on one side`) : error;
    }
  };
  if (labelsBy) return divide(labelsBy);
  if (split?.by === 'time') {
    const byTime = await divide('time');
    const [{ users }] = await rows.workspace.rows<{ users: number }>(
      `SELECT count(*)::DOUBLE AS users
       FROM (SELECT "user" FROM ${byTime.train.table} INTERSECT SELECT "user" FROM ${byTime.test.table})`,
    );
    if (users >= MIN_USERS_ACROSS_CUTOFF) return byTime;
    await byTime.drop();
  }
  const isTimed = rows.hasTime && ['time', 'userTime', 'leaveOneOut'].includes(split?.by ?? '');
  return divide(isTimed ? 'userTime' : 'user');
}
