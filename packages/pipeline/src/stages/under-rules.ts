import { formatCount, InputError } from '@halfstep/errors';
import type { LoadReport } from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import { ServedModel, type JobParts, type RatingTransform } from '@halfstep/serving';
import { buildCatalogue } from '../catalogue/build-catalogue.ts';
import { rulesOf, type Lists } from '../catalogue/rules.ts';
import type { Job } from '../job/job-schema.ts';
import type { Inputs } from './inputs.ts';
import { droppedItems } from './ranker-inputs.ts';
import type { Rows } from './rows.ts';
import { warn, type Run } from './run.ts';

export interface Ruling extends Pick<JobParts, 'transform' | 'lastTime' | 'baskets'> {
  readonly lists: Lists | undefined;
  /** A fit that is only scored warns of nothing, and keeps only what decides its lists. */
  readonly isFinal: boolean;
}

/** The fit as its job will serve it. */
export async function underRules(
  run: Run,
  job: Job,
  model: Model,
  { itemTable, labels, loaded }: Inputs<Rows>,
  { lists, isFinal, ...parts }: Ruling,
): Promise<ServedModel> {
  const onWarning = isFinal ? (message: string) => warn(run, message) : undefined;
  const [{ where, refresh } = {}, facets] = [job.items, Object.keys(lists?.maxPer ?? {})];
  const decidesLists = refresh !== undefined || facets.length > 0 || (where !== undefined && !model.eligible);
  if (!itemTable || !(isFinal || decidesLists))
    return new ServedModel(model, { ...parts, rules: lists && rulesOf(model.items, lists, onWarning) });

  const { table, readAt } = itemTable;
  const dropped = refresh === undefined ? undefined : await droppedItems(job, loaded);
  const { catalogue, listed, unlisted } = await buildCatalogue(model, table, {
    ...{
      labels: labels.items,
      dropped,
      facets,
      skipsText: !isFinal,
      session: run.session,
      signal: run.signal,
    },
    cutoff: parts.lastTime === undefined ? undefined : parts.lastTime / 1000,
  });
  if (isFinal && dropped && listed === 0)
    throw new InputError(
      'NO_MATCHING_IDS',
      'The items table has none of the items with rows, and items.refresh recommends only those that it has. Check items.idCol.',
    );
  if (isFinal && !catalogue.eligible.includes(1))
    throw new InputError(
      'BAD_SETTING',
      'items.where is true of none of the items. Loosen it, and mind that a comparison with NULL is not true.',
    );
  // A ranker gives its own account of the items that it has no profile for.
  if (unlisted > 0 && (dropped || (where !== undefined && !job.ranker)))
    onWarning?.(
      `The items table lacks ${formatCount(unlisted)} of the items with rows. ${dropped ? 'With items.refresh, they are not recommended' : 'They are kept, as items.where does not rule them out'}.`,
    );
  return new ServedModel(model, {
    ...parts,
    catalogue,
    rules: lists && rulesOf(catalogue.items, lists, onWarning),
    reading: dropped && { roles: table.roles, dropped: [...dropped].sort(), listed, readAt },
  });
}

/** Undefined if cleaning takes each row as it comes. `asOf` is the moment that it measured ages from. */
export function transformOf(
  { clean }: Job,
  asOf: string | undefined,
  load: LoadReport | undefined,
): RatingTransform | undefined {
  const { minRating, maxRating, eventWeights, unlistedEvents, logScale, halfLife } = clean;
  if (!logScale && [minRating, maxRating, eventWeights, halfLife].every((setting) => setting === undefined))
    return undefined;
  const columns = { ratingCol: load?.columns.rating?.name, eventCol: load?.columns.event?.name };
  return { minRating, maxRating, eventWeights, unlistedEvents, logScale, halfLife, asOf, ...columns };
}
