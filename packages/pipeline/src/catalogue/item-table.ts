import { InputError } from '@halfstep/errors';
import {
  contentColumns,
  readProfile,
  trySql,
  type ProfileReading,
  type ProfileTable,
} from '@halfstep/ranker';
import { findFacet } from '@halfstep/serving';
import type { Workspace } from '@halfstep/tables';
import type { Job } from '../job/job-schema.ts';

/** The columns that lists can be narrowed by. `wanted` may add any other, in any letter case. */
export function facetColumns(
  { roles, facets, frame, derive = {} }: ProfileTable,
  wanted: readonly string[],
): string[] {
  const isWanted = (name: string): boolean =>
    wanted.some((each) => each.toLowerCase() === name.toLowerCase());
  const others = [...frame.columns.keys(), ...Object.keys(derive)].filter(isWanted);
  return [
    ...new Set([...roles.categorical, ...roles.list, ...roles.boolean, ...facets.columns.keys(), ...others]),
  ];
}

/** Reads the table and tries its SQL, so that a fault in either shows before any long work. */
export async function readItemTable(
  workspace: Workspace,
  settings: NonNullable<Job['items']> & { readonly preferredIdCol?: string },
  reading: ProfileReading,
): Promise<ProfileTable> {
  const table = await readProfile(workspace, settings, 'items', reading);
  await trySql(table, workspace.signal);
  const facets = facetColumns(table, reading.facets ?? []).map((name) => ({ name }));
  for (const name of reading.facets ?? []) findFacet({ facets }, name, 'publish.maxPer');
  return table;
}

/** Whether the job's own lists depend on more of the table than its names. */
export function needsItemTable(job: Job): boolean {
  const { items, ranker, publish } = job;
  return [items?.where, items?.refresh, ranker, publish?.maxPer, comparesText(job)].some(Boolean);
}

function comparesText({ publish }: Job): boolean {
  return publish?.similar?.some(({ by }) => by === 'text') ?? false;
}

export function checkHasText(job: Job, table: ProfileTable): void {
  if (contentColumns(table.roles).length > 0 || !comparesText(job)) return;
  throw new InputError(
    'BAD_SETTING',
    'publish.similar compares text, and the items table has no column in use for it. Name some in items.text, items.categorical or items.list.',
  );
}
