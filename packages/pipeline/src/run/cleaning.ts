import {
  readIdList,
  type CleanOptions,
  type CleanStep,
  type Interactions,
  type Workspace,
} from '@halfstep/data';
import { InputError } from '@halfstep/errors';
import type { Job } from '../job/job-schema.ts';
import { listSome } from '../serving/lookup.ts';

const COUNT_KEYS = ['minItemCount', 'maxItemCount', 'minUserCount', 'maxUserCount', 'untilStable'];
const FILTER_KEYS = ['blockUsers', 'blockItems', 'minRating', 'maxRating', 'asOf', ...COUNT_KEYS];

export async function idsOf(
  workspace: Workspace,
  list: string | readonly string[] | undefined,
  side: 'users' | 'items',
): Promise<readonly string[] | undefined> {
  if (typeof list !== 'string') return list;
  return readIdList(workspace, list, { side }).catch((error: unknown) => {
    if (!(error instanceof InputError) || error.code !== 'NOT_FOUND') throw error;
    const message = `${error.message} In a job, ids go in brackets, as in [1, 2].`;
    throw new InputError(error.code, message, { cause: error });
  });
}

/** A list that blocks nothing most often holds names, or the other side's ids. */
export function idleBlockWarnings(options: CleanOptions, steps: readonly CleanStep[]): string[] {
  return steps.flatMap(({ step, droppedRows }) => {
    const ids = step === 'blockUsers' || step === 'blockItems' ? (options[step] ?? []) : [];
    if (droppedRows > 0 || ids.length === 0) return [];
    return `clean.${step} drops no row. It lists ${listSome(ids)}; give ids exactly as the interactions spell them.`;
  });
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
