import { InputError } from '@halfstep/errors';
import { StoredFormat } from '@halfstep/storage';
import { z } from 'zod';
import type { Publishing } from '../stages/run.ts';
import { ListFile } from './list-file.ts';
import type { VersionStore } from './version-store.ts';

/** The settings that decide what is in the users' lists, as opposed to where the lists go. */
export type Lists = Pick<Publishing, 'top' | 'includeSeen' | 'coldUsers' | 'allow' | 'block'>;

const FILTERS = ['allow', 'block'] as const;

const LISTS = new StoredFormat(
  'halfstep-lists',
  1,
  z.object({
    top: z.int(),
    includeSeen: z.boolean(),
    coldUsers: z.enum(['skip', 'popular']),
    /** Each has a file of its own. They are named here, so that a lost file cannot pass for no filter. */
    filters: z.array(z.enum(FILTERS)),
  }),
);
const IDS = new ListFile('halfstep-ids', 1, 'ids', z.string());

export async function keepLists(store: VersionStore, id: string, lists: Lists): Promise<void> {
  const { top, includeSeen, coldUsers } = lists;
  const filters = FILTERS.filter((filter) => lists[filter]);
  for (const filter of filters) await IDS.write(store.fileOf(id, `${filter}.json`), lists[filter] ?? []);
  LISTS.write(store.fileOf(id, 'lists.json'), { top, includeSeen, coldUsers, filters });
}

/** Undefined for a version that published nothing, or that an earlier release of halfstep made. */
export function keptLists(store: VersionStore, id: string): Lists | undefined {
  const path = store.fileOf(id, 'lists.json');
  const kept = LISTS.read(path);
  if (!kept) return undefined;
  const { filters, ...settings } = kept;
  const [allow, block] = FILTERS.map((filter) => {
    if (!filters.includes(filter)) return undefined;
    const file = store.fileOf(id, `${filter}.json`);
    const ids = IDS.read(file);
    if (ids) return [...ids];
    throw new InputError(
      'DAMAGED',
      `${file} is missing. Restore it, or remove ${path} to have the version's job say what its lists are.`,
    );
  });
  return { ...settings, allow, block };
}
