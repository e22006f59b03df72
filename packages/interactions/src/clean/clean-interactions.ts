import { InputError, formatCount } from '@halfstep/errors';
import { DerivedTables } from '../derive/derived-tables.ts';
import { formatInstant, parseInstant } from '../derive/instant.ts';
import { copyInOrder } from '../derive/ordered-copy.ts';
import { timeRange } from '../derive/time-range.ts';
import type { Interactions } from '../interactions.ts';
import { type CleanOptions, type CleanStep, checkCleanOptions } from './clean-options.ts';
import { filterByCounts } from './count-filters.ts';
import { checkEvents } from './event-weights.ts';
import { changesRatings, planRatings } from './rating-transforms.ts';
import { filterRows } from './row-filters.ts';

export interface Cleaned {
  /** The input itself when nothing changed. `hasRating` is true once ratings are transformed. */
  readonly interactions: Interactions;
  /** One for each filter that was set, in running order. Dropped and remaining rows add up to the input. */
  readonly steps: readonly CleanStep[];
  /** The moment that ages were measured from, in ISO 8601. */
  readonly asOf?: string;
  /** Drops the cleaned table. The input's table is never dropped, even when it is the result. */
  readonly drop: () => Promise<void>;
}

/** Filters rows by their own values, then by counts, and then transforms the ratings of those that remain. */
export async function cleanInteractions(source: Interactions, options: CleanOptions): Promise<Cleaned> {
  checkCleanOptions(options);
  const asOf = await resolveAsOf(source, options);
  return DerivedTables.use(source.workspace, async (scratch) => {
    const byRow = await filterRows(source, options, asOf, scratch);
    if (options.eventWeights) await checkEvents(byRow.interactions, options.eventWeights);
    const byCount = await filterByCounts(byRow.interactions, options, scratch);
    const remaining = byCount.interactions;
    const steps = [...byRow.steps, ...byCount.steps];
    if (remaining.rowCount === 0 && source.rowCount > 0) throw nothingLeft(source, steps);

    const cleaned = await DerivedTables.keep(source.workspace, async (tables) => {
      if (remaining.rowCount === source.rowCount && !changesRatings(options)) {
        return { interactions: source, drop: tables.drop };
      }
      const queryOf = await planRatings(remaining, options, asOf, scratch);
      const table = await copyInOrder(remaining, 'cleaned', queryOf, tables);
      const hasRating = source.hasRating || changesRatings(options);
      return { interactions: { ...remaining, table, hasRating }, drop: tables.drop };
    });
    return { ...cleaned, steps, ...(asOf === undefined ? {} : { asOf: formatInstant(asOf) }) };
  });
}

/**
 * Cleans test rows by the settings that say what a row means: block lists, rating bounds, event weights and log
 * scale. Counts and ages would drop or discount the hard cases, so they are left out.
 */
export function cleanHeldOut(test: Interactions, options: CleanOptions): Promise<Cleaned> {
  const { blockUsers, blockItems, minRating, maxRating } = options;
  const { eventWeights, unlistedEvents, logScale, repeatsAreSummed } = options;
  const filters = { blockUsers, blockItems, minRating, maxRating, unlistedEvents };
  return cleanInteractions(test, { ...filters, eventWeights, logScale, repeatsAreSummed });
}

async function resolveAsOf(
  source: Interactions,
  { asOf, halfLife }: CleanOptions,
): Promise<bigint | undefined> {
  if (asOf === undefined && halfLife === undefined) return undefined;
  const { last } = await timeRange(source, halfLife === undefined ? 'clean.asOf' : 'clean.halfLife');
  return asOf === undefined ? last : parseInstant('clean.asOf', asOf);
}

function nothingLeft({ rowCount }: Interactions, steps: readonly CleanStep[]): InputError {
  const drops = steps
    .filter(({ droppedRows }) => droppedRows > 0)
    .map(({ step, droppedRows }) => `${formatCount(droppedRows)} by ${step}`);
  return new InputError(
    'NOTHING_LEFT',
    `Cleaning drops ${rowCount === 1 ? 'the only row' : `all ${formatCount(rowCount)} rows`}: ${drops.join(', ')}. Loosen those settings.`,
  );
}
