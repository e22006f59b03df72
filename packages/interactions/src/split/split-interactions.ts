import { checkArgument, mustBe } from '@halfstep/errors';
import { z } from 'zod';
import { DerivedTables } from '../derive/derived-tables.ts';
import { timeRange } from '../derive/time-range.ts';
import type { Interactions } from '../interactions.ts';
import { divideByTime } from './by-time.ts';
import { divideByUser } from './by-user.ts';
import { drawRows } from './draws.ts';
import { checkHasRows, makeParts, type Division, type Parts } from './parts.ts';

export const SPLIT_METHODS = ['random', 'user', 'time', 'userTime', 'leaveOneOut', 'givenN'] as const;

export interface SplitOptions {
  readonly by: (typeof SPLIT_METHODS)[number];
  /** For `random`, `user`, `time` and `userTime`. 0.2 by default. */
  readonly testFraction?: number;
  /** For `time`, in place of the fraction: the first moment of the test rows. */
  readonly cutoff?: string | Date;
  /** For `givenN`: how many items each user keeps for training. */
  readonly given?: number;
  readonly seed?: number;
}

export interface Split extends Parts {
  /** For `time`: the first moment of the test rows, in ISO 8601. */
  readonly cutoff?: string;
  /** Frees both parts. They do not depend on the table that they came from. */
  readonly drop: () => Promise<void>;
}

/** The split depends only on the rows and the seed. Only `time` may put one pair's rows in both parts. */
export async function splitInteractions(interactions: Interactions, options: SplitOptions): Promise<Split> {
  checkOptions(options);
  checkHasRows(interactions);
  return DerivedTables.keep(interactions.workspace, async (tables) => {
    const { cutoff, ...division } = await divide(interactions, options, tables);
    const parts = await makeParts(interactions, division, tables);
    return { ...parts, ...(cutoff === undefined ? {} : { cutoff }), drop: tables.drop };
  });
}

/** The job's schema checks each option by itself, so only their combinations are checked here. */
function checkOptions({ by, cutoff, given }: SplitOptions): void {
  const requireMethod = (method: SplitOptions['by'], option: string): void => {
    const rule = mustBe(`${method} when split.${option} is set`, () => by === method);
    checkArgument('split.by', by, rule);
  };
  if (cutoff !== undefined) requireMethod('time', 'cutoff');
  if (given !== undefined) requireMethod('givenN', 'given');
}

async function divide(
  interactions: Interactions,
  { by, testFraction = 0.2, cutoff, given, seed = 0 }: SplitOptions,
  tables: DerivedTables,
): Promise<Division & { readonly cutoff?: string }> {
  switch (by) {
    case 'random': {
      const { table, bounds } = await drawRows(interactions, seed, [testFraction], tables);
      return { table, isTest: `split_key < ${bounds[0]}`, remedy: 'Raise testFraction, or use more data.' };
    }
    case 'time':
      return divideByTime(interactions, cutoff, testFraction, tables);
    case 'user':
    case 'userTime': {
      const latest = by === 'userTime';
      if (latest) await timeRange(interactions, 'Splitting by userTime');
      const heldCount = `round(items * ${testFraction}::DOUBLE)`;
      const remedy = 'No user has enough items to spare one. Raise testFraction, or split by leaveOneOut.';
      return divideByUser(interactions, { latest, heldCount, remedy }, seed, tables);
    }
    case 'leaveOneOut': {
      const remedy = 'Every user has only one item. Check the user and item columns.';
      return divideByUser(
        interactions,
        { latest: interactions.hasTime, heldCount: '1', remedy },
        seed,
        tables,
      );
    }
    case 'givenN': {
      const heldCount = `items - ${checkArgument('split.given', given, z.int().min(1))}`;
      const remedy = `No user has more items than the ${given} given. Lower split.given.`;
      return divideByUser(interactions, { latest: false, heldCount, remedy }, seed, tables);
    }
  }
}
