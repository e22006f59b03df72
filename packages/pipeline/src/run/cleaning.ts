import { readIdList, type CleanOptions, type Interactions, type Workspace } from '@halfstep/data';
import type { Job } from '../job/job-schema.ts';

const COUNT_KEYS = ['minItemCount', 'maxItemCount', 'minUserCount', 'maxUserCount', 'untilStable'];
const FILTER_KEYS = ['blockUsers', 'blockItems', 'minRating', 'maxRating', 'asOf', ...COUNT_KEYS];

export async function idsOf(
  workspace: Workspace,
  list: string | readonly string[] | undefined,
  side: 'users' | 'items',
): Promise<readonly string[] | undefined> {
  return typeof list === 'string' ? readIdList(workspace, list, { side }) : list;
}

export async function cleanOptionsOf(
  { clean, als }: Job,
  loaded: Pick<Interactions, 'workspace' | 'hasRating'>,
): Promise<CleanOptions> {
  const isImplicit = als.implicitPrefs ?? !loaded.hasRating;
  return {
    ...clean,
    blockUsers: await idsOf(loaded.workspace, clean.blockUsers, 'users'),
    blockItems: await idsOf(loaded.workspace, clean.blockItems, 'items'),
    repeatsAreSummed: als.duplicates === undefined ? isImplicit : als.duplicates === 'sum',
  };
}

/**
 * Cleaning around a split. Filters go before it. Weights go after, so that ages are measured from the end of the
 * training rows. So does a filter that the search varies, with the count filters that depend on it, so that every
 * trial meets the same held-out rows.
 */
export function divideCleaning(
  options: CleanOptions,
  { tune }: Job,
): { before: CleanOptions; after: CleanOptions } {
  const varied = Object.keys({ ...tune?.grid, ...tune?.random })
    .filter((key) => key.startsWith('clean.'))
    .map((key) => key.slice('clean.'.length));
  const late = varied.some((key) => FILTER_KEYS.includes(key)) ? [...varied, ...COUNT_KEYS] : [];
  const isEarly = (key: string): boolean => FILTER_KEYS.includes(key) && !late.includes(key);
  const entries = Object.entries(options);
  return {
    before: Object.fromEntries(entries.filter(([key]) => isEarly(key))),
    // `asOf` is also where ages start.
    after: Object.fromEntries(entries.filter(([key]) => !isEarly(key) || key === 'asOf')),
  };
}
