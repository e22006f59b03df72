import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, isDamage, messageOf } from '@halfstep/errors';
import type { CandidateSource } from '@halfstep/ranker';
import { loadModel, withRefreshed, type ServedModel } from '@halfstep/serving';
import { withLists } from '../catalogue/rules.ts';
import { jobName } from '../job/job-schema.ts';
import type { Home } from '../records/home.ts';
import { keptLists, type KeptLists } from './kept-lists.ts';
import { listsOfVersionJob } from './restored-lists.ts';
import { VersionStore } from './version-store.ts';

/** What is live: a version, and the folder of its lists if a promotion gave it other ones than its own. */
export interface Live {
  readonly version: string;
  readonly lists?: string;
}

export interface OpenOptions {
  readonly sources?: readonly CandidateSource[];
  readonly onWarning?: (message: string) => void;
}

export function liveOf(store: VersionStore): Live | undefined {
  const { history, lists } = store.pointer;
  return history.length > 0 ? { version: history[history.length - 1], lists } : undefined;
}

/** Where the service keeps the items and the lists as it last read them. */
export function refreshedFolder(store: VersionStore, { version, lists }: Live): string {
  return join(store.listsFolder(version, lists), 'catalogue');
}

/** The model in a folder, or else the live version of the job that has this name. */
export async function openModel(home: Home, name: string, options: OpenOptions = {}): Promise<ServedModel> {
  const mayBeJob = jobName.safeParse(name).success && !existsSync(join(name, 'model.json'));
  const store = mayBeJob ? new VersionStore(home, name) : undefined;
  const live = store && liveOf(store);
  if (live) return loadLive(store, live, options);
  return loadModel(name, options.sources).catch((error: unknown) => {
    if (!store || !(error instanceof InputError) || error.code !== 'NOT_FOUND') throw error;
    throw new InputError(
      error.code,
      `${error.message} No job of that name has a live version in ${home.folder} either.`,
    );
  });
}

/** A version under the rules that it was made live with, and with its items as they were last read. */
export async function loadLive(
  store: VersionStore,
  live: Live,
  { sources, onWarning }: OpenOptions = {},
): Promise<ServedModel> {
  const stored = await loadModel(store.modelFolder(live.version), sources);
  const lists =
    live.lists !== undefined
      ? givenLists(store, live)
      : stored.parts.rules
        ? undefined
        : await olderLists(store, live, onWarning);
  const model = lists ? withLists(stored, lists) : stored;
  return withRefreshed(model, refreshedFolder(store, live)).catch((error: unknown) => {
    if (!isDamage(error)) throw error;
    onWarning?.(
      `The items are as the run read them, since their last refresh cannot be read. ${messageOf(error)}`,
    );
    return model;
  });
}

export function givenLists(store: VersionStore, { version, lists }: Live): KeptLists {
  const folder = store.listsFolder(version, lists);
  const kept = keptLists(folder);
  if (kept) return kept;
  throw new InputError(
    'DAMAGED',
    `${folder} has lost the lists that version ${version} was made live with. Run: ${store.promoteCommand(version)}`,
  );
}

/** A model of an earlier release holds no rules, but its version may know them. */
async function olderLists(
  store: VersionStore,
  live: Live,
  onWarning: OpenOptions['onWarning'],
): Promise<KeptLists | undefined> {
  const version = store.readable(live.version);
  if (!version?.job) return undefined;
  try {
    return keptLists(store.listsFolder(version.id)) ?? (await listsOfVersionJob(store, version));
  } catch (error) {
    onWarning?.(
      `Version ${version.id} answers without its job's rules, as they cannot be read. ${messageOf(error)}`,
    );
    return undefined;
  }
}
