import { randomBytes } from 'node:crypto';
import { InputError } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import type { Model } from '@halfstep/model';
import type { CandidateSource } from '@halfstep/ranker';
import { findDefect, loadModel, saveRefreshed, withRefreshed, type ServedModel } from '@halfstep/serving';
import { destinationName, type Published } from '@halfstep/tables';
import { withLists } from '../catalogue/rules.ts';
import type { Job } from '../job/job-schema.ts';
import { outputsOf, type Output } from '../job/outputs.ts';
import { releaseModel } from '../stages/fit.ts';
import { goLive, type GoLive } from './go-live.ts';
import { keepLists, keptLists, type KeptLists } from './kept-lists.ts';
import { refreshedFolder } from './live-model.ts';
import {
  listsOfJob,
  listsOfKeptJob,
  restoredLists,
  warnOfLiftedBlocks,
  type ListContext,
} from './restored-lists.ts';
import { warnOfReturningItems } from './returning-items.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

/** The job that a version is republished by. */
export interface Following extends Pick<GoLive, 'job' | 'jobRanAt'> {
  readonly settings: Job['publish'];
  /** In place of the job's, for an unfinished release that went elsewhere. */
  readonly outputs?: readonly Output[];
  /** Only the destinations are the job's, unless it was given with --job, now or for an unfinished release. */
  readonly listsFrom: 'version' | 'givenJob' | 'keptJob';
}

export interface Republishing extends Following, ListContext, Pick<GoLive, 'action' | 'onStanding'> {
  readonly sources?: readonly CandidateSource[];
  readonly session?: Session;
}

/** Makes a kept version live, with its own lists at today's destinations. */
export async function republish(
  store: VersionStore,
  target: Version,
  given: Republishing,
): Promise<Published[]> {
  const model = await loadModel(store.modelFolder(target.id), given.sources);
  // A run that repairs first needs the memory for its own fit.
  return publishLoaded(store, target, model, given).finally(() => releaseModel(model));
}

async function publishLoaded(
  store: VersionStore,
  target: Version,
  model: ServedModel,
  given: Republishing,
): Promise<Published[]> {
  const { settings, listsFrom, signal } = given;
  const { id } = target;
  const defect = await findDefect(model);
  if (defect)
    throw new InputError(
      'DEFECTIVE_MODEL',
      `Version ${id} of ${store.name} cannot go live. ${defect.message} Choose another from halfstep models show ${store.name}.`,
    );
  if (!settings) return goLive(store, { ...given, version: id, model, publishing: undefined });

  const own = listsFrom === 'version' ? keptLists(store.listsFolder(id)) : undefined;
  const lists =
    own ??
    (await {
      version: () => restoredLists(store, target, settings, given),
      givenJob: () => listsOfJob(settings, signal),
      keptJob: () => listsOfKeptJob(store, settings, signal),
    }[listsFrom]());
  const { live } = store;
  if (listsFrom === 'version' && live && live.createdAt > target.createdAt)
    await warnOfLiftedBlocks(store, { id, model, lists }, live, given);
  const cold = lists.coldUsers === 'popular' ? store.coldUsers(id) : undefined;
  const outputs = (given.outputs ?? outputsOf(settings))
    .map((output) => asVersionHadIt(output, own))
    .filter((output) => canMake(model, id, output, given));
  const publishing = { ...lists, outputs, escapeFormulas: settings.escapeFormulas };
  const stocked = own ? model : await lastRefreshed(store, id, model);
  const ruled = withLists(stocked, lists, given.onWarning);
  await warnOfReturningItems(store, { id, model: ruled }, given);
  // Whatever answers from the live version must keep to the rules of the rows that are published.
  const listsFolder = own ? undefined : `lists-${randomBytes(4).toString('hex')}`;
  if (listsFolder) await keepLists(store.listsFolder(id, listsFolder), publishing, given.job);
  if (stocked !== model)
    await saveRefreshed(
      ruled,
      ruled.parts,
      refreshedFolder(store, { version: id, lists: listsFolder }),
      signal,
    );
  return goLive(store, { ...given, version: id, model: ruled, publishing, cold, listsFolder });
}

/** A version that is given other lists keeps its items as they were last read, or else what sold out would return. */
function lastRefreshed(store: VersionStore, id: string, model: ServedModel): Promise<ServedModel> {
  const lists = store.liveId === id ? store.knownPointer?.lists : undefined;
  return withRefreshed(model, refreshedFolder(store, { version: id, lists })).catch(() => model);
}

/** A destination gets the result that today's job sends there, with the settings that the version had for it. */
function asVersionHadIt({ address, content }: Output, own: KeptLists | undefined): Output {
  const had = own?.contents?.[destinationName(address)];
  return { address, content: had?.result === content.result && had.result !== 'factors' ? had : content };
}

/** A rollback must not fail for the sake of a result that the job has gained since. */
function canMake(
  { terms }: Model,
  id: string,
  { address, content }: Output,
  { onWarning }: ListContext,
): boolean {
  if (terms || content.result !== 'similar' || content.by !== 'text') return true;
  onWarning(
    `${destinationName(address)} keeps its rows, as version ${id} has no text to find similar items by.`,
  );
  return false;
}
