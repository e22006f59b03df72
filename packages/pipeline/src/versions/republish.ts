import { InputError } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import type { Model } from '@halfstep/model';
import type { CandidateSource } from '@halfstep/ranker';
import { findDefect, loadModel } from '@halfstep/serving';
import type { Published } from '@halfstep/tables';
import type { Job } from '../job/job-schema.ts';
import { releaseModel } from '../stages/fit.ts';
import { goLive, type GoLive } from './go-live.ts';
import {
  listsOfJob,
  listsOfKeptJob,
  restoredLists,
  warnOfLiftedBlocks,
  type ListContext,
} from './restored-lists.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

/** The job that a version is republished by. */
export interface Following extends Pick<GoLive, 'job' | 'jobRanAt'> {
  readonly settings: Job['publish'];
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
  model: Model,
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

  const lists = await {
    version: () => restoredLists(store, target, settings, given),
    givenJob: () => listsOfJob(settings, signal),
    keptJob: () => listsOfKeptJob(store, settings, signal),
  }[listsFrom]();
  const { live } = store;
  if (listsFrom === 'version' && live && live.createdAt > target.createdAt)
    await warnOfLiftedBlocks(store, { id, model, lists }, live, given);
  const cold = lists.coldUsers === 'popular' ? store.coldUsers(id) : undefined;
  const publishing = { to: settings.to, escapeFormulas: settings.escapeFormulas, ...lists };
  return goLive(store, { ...given, version: id, model, publishing, cold });
}
