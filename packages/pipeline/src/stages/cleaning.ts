import { formatCount, InputError } from '@halfstep/errors';
import {
  matchIds,
  readIdList,
  type CleanOptions,
  type CleanStep,
  type Interactions,
} from '@halfstep/interactions';
import { listSome } from '@halfstep/serving';
import type { Side, Workspace } from '@halfstep/tables';
import type { Job } from '../job/job-schema.ts';

const BLOCKED_ROLES = { blockUsers: 'user', blockItems: 'item' } as const;
const COUNT_KEYS = ['minItemCount', 'maxItemCount', 'minUserCount', 'maxUserCount', 'untilStable'];
const FILTER_KEYS = ['blockUsers', 'blockItems', 'minRating', 'maxRating', 'asOf', ...COUNT_KEYS];
/** Filters that drop more than this share are warned of. Dropping ids that occur once takes less from most data. */
const FLATTERING_SHARE = 0.25;

export async function idsOf(
  workspace: Workspace,
  list: string | readonly string[] | undefined,
  side: Side,
): Promise<readonly string[] | undefined> {
  if (typeof list !== 'string') return list;
  return readIdList(workspace, list, { side }).catch((error: unknown) => {
    if (!(error instanceof InputError) || error.code !== 'NOT_FOUND') throw error;
    const message = `${error.message} To list the ids themselves, write [1, 2] in a job, or 1,2 after a flag.`;
    throw new InputError(error.code, message, { cause: error });
  });
}

/** Warns of block list entries that match no row. Most often they are names, or ids of the other side. */
export async function idleBlockWarnings({ clean }: Job, loaded: Interactions): Promise<string[]> {
  const warnings: string[] = [];
  for (const key of ['blockUsers', 'blockItems'] as const) {
    const role = BLOCKED_ROLES[key];
    const entries = await idsOf(loaded.workspace, clean[key], `${role}s`);
    const unmatched = entries ? (await matchIds(loaded, role, entries)).unmatched : [];
    if (!entries || unmatched.length === 0) continue;
    const share =
      unmatched.length < entries.length
        ? ` for ${formatCount(unmatched.length)} of its ${formatCount(entries.length)} entries`
        : '';
    warnings.push(
      `clean.${key} drops no row${share}. It lists ${listSome(unmatched)}, and the interactions have no such ${role}. This list takes ids, not names.`,
    );
  }
  return warnings;
}

export async function cleanOptionsOf(
  { clean, als }: Job,
  loaded: Pick<Interactions, 'workspace' | 'table' | 'hasRating'>,
): Promise<CleanOptions> {
  const isImplicit = als.implicitPrefs ?? !loaded.hasRating;
  const blocked = async (key: keyof typeof BLOCKED_ROLES): Promise<readonly string[] | undefined> => {
    const role = BLOCKED_ROLES[key];
    const entries = await idsOf(loaded.workspace, clean[key], `${role}s`);
    return entries && (await matchIds(loaded, role, entries)).ids;
  };
  return {
    ...clean,
    blockUsers: await blocked('blockUsers'),
    blockItems: await blocked('blockItems'),
    repeatsAreSummed: als.duplicates === undefined ? isImplicit : als.duplicates === 'sum',
  };
}

/** The keys of `clean` that a search varies. */
export function variedCleaning(tune: Job['tune']): string[] {
  return Object.keys({ ...tune?.grid, ...tune?.random })
    .filter((key) => key.startsWith('clean.'))
    .map((key) => key.slice('clean.'.length));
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
  const varied = variedCleaning(tune);
  const late = varied.some((key) => FILTER_KEYS.includes(key)) ? [...varied, ...COUNT_KEYS] : [];
  const isEarly = (key: string): boolean => FILTER_KEYS.includes(key) && !late.includes(key);
  const entries = Object.entries(options);
  return {
    before: Object.fromEntries(entries.filter(([key]) => isEarly(key))),
    // `asOf` is also where ages start.
    after: Object.fromEntries(entries.filter(([key]) => !isEarly(key) || key === 'asOf')),
  };
}

/** `steps` are those of the cleaning before a split, which left `keptRows`. */
export function flatteredScoreWarnings(steps: readonly CleanStep[], keptRows: number): string[] {
  const dropped = steps
    .filter(({ step }) => step === 'itemCount' || step === 'userCount')
    .reduce((sum, { droppedRows }) => sum + droppedRows, 0);
  const rows = dropped + keptRows;
  if (dropped <= FLATTERING_SHARE * rows) return [];
  return [
    `The count filters drop ${formatCount(dropped)} of ${formatCount(rows)} rows before the split, so the scores leave out hard cases and look better for it. To compare filters on the same test rows, vary them under tune, or give evaluate.test.`,
  ];
}
