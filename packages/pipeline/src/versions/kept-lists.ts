import { join } from 'node:path';
import { InputError } from '@halfstep/errors';
import { StoredFormat } from '@halfstep/storage';
import { destinationName } from '@halfstep/tables';
import { z } from 'zod';
import type { Lists } from '../catalogue/rules.ts';
import { contentSchema, type Content } from '../job/outputs.ts';
import type { Publishing } from '../stages/run.ts';
import { keptJobSchema, type KeptJob } from './kept-job.ts';
import { ListFile } from './list-file.ts';

export interface KeptLists extends Lists {
  /** By destination, the settings of each result other than the users' lists. */
  readonly contents?: Readonly<Record<string, Content>>;
  /** The job that they came from, if that is not the version's own. */
  readonly job?: KeptJob;
}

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
    maxPer: z.record(z.string(), z.int()).optional(),
    contents: z.record(z.string(), contentSchema).optional(),
    job: keptJobSchema.optional(),
  }),
);
const IDS = new ListFile('halfstep-ids', 1, 'ids', z.string());

export async function keepLists(folder: string, publishing: Publishing, job?: KeptJob): Promise<void> {
  const { top, includeSeen, coldUsers, maxPer, outputs } = publishing;
  const filters = FILTERS.filter((filter) => publishing[filter]);
  for (const filter of filters) await IDS.write(join(folder, `${filter}.json`), publishing[filter] ?? []);
  const others = outputs.filter(({ content }) => content.result !== 'lists');
  const contents = others.map(({ address, content }) => [destinationName(address), content] as const);
  LISTS.write(join(folder, 'lists.json'), {
    ...{ top, includeSeen, coldUsers, filters, maxPer, job },
    contents: others.length > 0 ? Object.fromEntries(contents) : undefined,
  });
}

/** Undefined for a version whose job had no `publish`, or that an earlier release of halfstep made. */
export function keptLists(folder: string): KeptLists | undefined {
  const path = join(folder, 'lists.json');
  const kept = LISTS.read(path);
  if (!kept) return undefined;
  const { filters, ...settings } = kept;
  const [allow, block] = FILTERS.map((filter) => {
    if (!filters.includes(filter)) return undefined;
    const file = join(folder, `${filter}.json`);
    const ids = IDS.read(file);
    if (ids) return [...ids];
    throw new InputError(
      'DAMAGED',
      `${file} is missing. Restore it, or remove ${path} to have the version's job say what its lists are.`,
    );
  });
  return { ...settings, allow, block };
}
