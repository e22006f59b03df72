import { InputError } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import type { CandidateSource } from '@halfstep/ranker';
import { findDefect, loadModel } from '@halfstep/serving';
import type { Published } from '@halfstep/tables';
import type { Job } from '../job/job-schema.ts';
import { goLive, type GoLive } from './go-live.ts';
import { listsOfJob, restoredLists, warnOfLiftedBlocks, type ListContext } from './restored-lists.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

export interface Republishing
  extends ListContext, Pick<GoLive, 'action' | 'job' | 'jobRanAt' | 'onStanding'> {
  /** Of today's job. Only the destinations are taken from it, unless `overridesLists`. */
  readonly settings: Job['publish'];
  readonly overridesLists: boolean;
  readonly sources?: readonly CandidateSource[];
  readonly session?: Session;
}

/** Makes a kept version live, with its own lists at today's destinations. */
export async function republish(
  store: VersionStore,
  target: Version,
  given: Republishing,
): Promise<Published[]> {
  const { settings, overridesLists, signal } = given;
  const { id } = target;
  const model = await loadModel(store.modelFolder(id), given.sources);
  const defect = await findDefect(model);
  if (defect)
    throw new InputError(
      'DEFECTIVE_MODEL',
      `Version ${id} of ${store.name} cannot go live. ${defect.message} Choose another from halfstep models show ${store.name}.`,
    );
  if (!settings) return goLive(store, { ...given, version: id, model, publishing: undefined });

  const lists = await (overridesLists
    ? listsOfJob(settings, signal)
    : restoredLists(store, target, settings, given));
  const { live } = store;
  if (!overridesLists && live && live.createdAt > target.createdAt)
    await warnOfLiftedBlocks(store, { id, model, lists }, live, given);
  const cold = lists.coldUsers === 'popular' ? store.coldUsers(id) : undefined;
  const publishing = { to: settings.to, escapeFormulas: settings.escapeFormulas, ...lists };
  return goLive(store, { ...given, version: id, model, publishing, cold });
}
