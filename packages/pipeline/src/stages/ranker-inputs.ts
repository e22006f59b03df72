import { createHash, randomUUID } from 'node:crypto';
import { InputError } from '@halfstep/errors';
import { cleanInteractions, type Interactions } from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import {
  chooseSources,
  contentColumns,
  indexOnServer,
  readProfile,
  trySql,
  type Attachments,
  type ProfileTable,
} from '@halfstep/ranker';
import type { Job } from '../job/job-schema.ts';
import { cleanOptionsOf } from './cleaning.ts';
import type { Rows } from './rows.ts';
import { warn, type Run } from './run.ts';

export interface RankerInputs {
  readonly tables: { readonly users?: ProfileTable; readonly items?: ProfileTable };
  /** Indexes the items on the search server when first called. */
  readonly openServer?: Attachments['openServer'];
}

/** Says so when a job with no ranker was given what only a ranker uses. */
export function checkRankerIsThere(run: Run, { ranker }: Job): void {
  if (ranker) return;
  if (run.extensions.sources?.length || run.extensions.stages)
    throw new InputError('BAD_OPTION', 'sources and stages are for the ranker. Add ranker: {} to the job.');
}

export async function loadRankerInputs(
  run: Run,
  job: Job,
  {
    loaded,
    columns,
    itemTable,
  }: { loaded: Interactions; columns: NonNullable<Model['columns']>; itemTable?: { table: ProfileTable } },
): Promise<RankerInputs | undefined> {
  if (!job.ranker) return undefined;
  const { stages } = run.extensions;
  for (const side of ['users', 'items'] as const) {
    if (!job[side] && stages?.[side])
      throw new InputError('BAD_OPTION', `stages.${side} has no table to work on. Add ${side} to the job.`);
  }
  const reading = job.users && { ...job.users, preferredIdCol: columns.userCol };
  const users = reading && (await readProfile(run.workspace, reading, 'users', { keepAll: !!stages?.users }));
  for (const message of users?.warnings ?? []) warn(run, message);
  if (users) await trySql(users, run.signal);
  const tables = { users, items: itemTable?.table };
  const { items } = tables;
  const { url } = job.ranker.content;
  if (url !== undefined && !sourcesOf(run, job.ranker, tables, loaded).includes('content')) {
    throw new InputError(
      'BAD_SETTING',
      'ranker.content.url is for the content source, which needs an items table with text and a place in ranker.sources. Give it those, or remove the URL.',
    );
  }
  sourcesOf(run, job.ranker, tables, loaded);
  if (url === undefined || !items) return { tables };
  let indexed: ReturnType<typeof indexOnServer> | undefined;
  const openServer: Attachments['openServer'] = async (catalogue) =>
    (await (indexed ??= indexOnServer({ url, signal: run.signal }, items)))(catalogue);
  return { tables, openServer };
}

export function sourcesOf(
  { extensions }: Run,
  settings: NonNullable<Job['ranker']>,
  { items }: RankerInputs['tables'],
  { hasTime }: Interactions,
): string[] {
  const hasContent = items !== undefined && contentColumns(items.roles).length > 0;
  return chooseSources(settings, { hasTime, hasItems: items !== undefined, hasContent }, extensions.sources);
}

/** Keeps a search from resuming on changed tables. A user's code has no digest, so it gets a random one. */
export function profileDigest({ extensions }: Run, ranker: RankerInputs | undefined): string {
  if (extensions.sources || extensions.stages) return randomUUID();
  const hash = createHash('sha256');
  for (const table of [ranker?.tables.users, ranker?.tables.items]) {
    hash.update(JSON.stringify({ ...table, frame: undefined, facets: undefined }));
    for (const { values } of table?.frame.columns.values() ?? [])
      for (const value of values) hash.update(`${JSON.stringify(value)},`);
  }
  return hash.digest('hex');
}

/** Items that cleaning blocked or left no row of. They must not come back as new items of their table. */
export async function droppedItems(job: Job, loaded: Rows): Promise<Set<string>> {
  if (!job.items || 'encoded' in loaded || Object.keys(job.clean).length === 0) return new Set();
  const options = await cleanOptionsOf(job, loaded);
  const { interactions, drop } = await cleanInteractions(loaded, options);
  const gone = await loaded.workspace.rows<{ item: string }>(
    `SELECT item FROM ${loaded.table} EXCEPT SELECT item FROM ${interactions.table}`,
  );
  await drop();
  return new Set([...gone.map(({ item }) => item), ...(options.blockItems ?? [])]);
}
