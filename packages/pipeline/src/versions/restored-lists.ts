import { counted, InputError, messageOf } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import { listSome } from '@halfstep/serving';
import { isOwnStream, Workspace } from '@halfstep/tables';
import { readLists, type Lists } from '../catalogue/rules.ts';
import { parseJobKey } from '../job/job-file.ts';
import type { Job } from '../job/job-schema.ts';
import { jobTextSchema } from './kept-job.ts';
import { keptLists } from './kept-lists.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

type Settings = NonNullable<Job['publish']>;

export interface ListContext {
  readonly signal?: AbortSignal;
  readonly onWarning: (message: string) => void;
}

export async function listsOfJob(settings: Settings, signal: AbortSignal | undefined): Promise<Lists> {
  const { top, includeSeen, coldUsers, maxPer, allow, block } = settings;
  // Opening a workspace loads DuckDB, which lists that are written out do not need.
  if (typeof allow !== 'string' && typeof block !== 'string')
    return { top, includeSeen, coldUsers, maxPer, allow, block };
  return Workspace.use({ signal }, (workspace) => readLists(workspace, settings));
}

/** The lists of a version that kept none: its own job's, and failing that, today's job's. */
export async function restoredLists(
  store: VersionStore,
  version: Version,
  today: Settings,
  { signal, onWarning }: ListContext,
): Promise<Lists> {
  if (!version.job) return listsOfKeptJob(store, today, signal);
  try {
    return await listsOfVersionJob(store, version, signal);
  } catch (error) {
    signal?.throwIfAborted();
    const lists = await listsOfKeptJob(store, today, signal);
    onWarning(
      `Version ${version.id} is published with the top and filters of today's job, as its own cannot be read. ${messageOf(error)}`,
    );
    return lists;
  }
}

export async function listsOfVersionJob(
  store: VersionStore,
  { job }: Version,
  signal?: AbortSignal,
): Promise<Lists> {
  const { data: text } = jobTextSchema.safeParse(job);
  const settings = text && (await parseJobKey(text, 'publish'));
  if (settings) return listsOfKeptJob(store, settings, signal);
  throw new InputError('JOB_NOT_KEPT', 'Its job came with no file, or had a secret written out.');
}

export function listsOfKeptJob(
  { name }: VersionStore,
  settings: Settings,
  signal?: AbortSignal,
): Promise<Lists> {
  const piped = [settings.allow, settings.block].find(
    (list) => typeof list === 'string' && isOwnStream(list),
  );
  if (!piped) return listsOfJob(settings, signal);
  throw new InputError(
    'UNSUPPORTED_SOURCE',
    `The job of ${name} read an allow or block list from the pipe ${piped}, which was not kept. Give the job again with --job, and the list with it.`,
  );
}

/** An item may have been blocked for a reason that still stands, so its return must not be silent. */
export async function warnOfLiftedBlocks(
  store: VersionStore,
  { id, model, lists }: { id: string; model: Model; lists: Lists },
  newer: Version,
  { signal, onWarning }: ListContext,
): Promise<void> {
  const blockOf = async (): Promise<Lists['block']> =>
    (
      keptLists(store.listsFolder(newer.id, store.knownPointer?.lists)) ??
      (await listsOfVersionJob(store, newer, signal))
    ).block;
  // The newer version is the one being given up, so no damage to it may stop this.
  const blocked = (await blockOf().catch(() => undefined)) ?? [];
  const { ids, labels } = model.items;
  const rowsOf = (item: string): readonly number[] =>
    ids.find(item) >= 0 ? [ids.find(item)] : (labels?.rowsOf(item) ?? []);
  if (blocked.length === 0) return;
  const [allowed, stillBlocked] = [lists.allow, lists.block].map(
    (list) => list && new Set(list.flatMap(rowsOf)),
  );
  const lifted = blocked.filter((item) =>
    rowsOf(item).some((row) => (allowed?.has(row) ?? true) && !stillBlocked?.has(row)),
  );
  if (lifted.length === 0) return;
  onWarning(
    `Version ${newer.id} blocked ${counted(lifted.length, 'item')} that the lists of version ${id} may hold: ${listSome(lifted)}. To publish with today's filters, run: ${store.promoteCommand(id)} --job FILE`,
  );
}
