import { listedRows, type IdLists, type Rules, type ServedModel } from '@halfstep/serving';
import type { Workspace } from '@halfstep/tables';
import type { PublishSettings } from '../job/publish-schema.ts';
import { idsOf } from '../stages/cleaning.ts';

/** The settings that decide what is in the users' lists, as opposed to where the lists go. */
export type Lists = Pick<PublishSettings, 'top' | 'includeSeen' | 'coldUsers' | 'maxPer'> & IdLists;

export async function readLists(workspace: Workspace, settings: PublishSettings): Promise<Lists> {
  const { top, includeSeen, coldUsers, maxPer } = settings;
  const [allow, block] = [
    await idsOf(workspace, settings.allow, 'items'),
    await idsOf(workspace, settings.block, 'items'),
  ];
  return { top, includeSeen, coldUsers, maxPer, allow, block };
}

export function rulesOf(items: ServedModel['items'], lists: Lists, warn?: (message: string) => void): Rules {
  const { includeSeen, maxPer = {} } = lists;
  return { includeSeen, maxPer, listed: listedRows(items, 'item', lists, warn) };
}

/** The model under these lists in place of its own. */
export function withLists(model: ServedModel, lists: Lists, warn?: (message: string) => void): ServedModel {
  return model.with({ rules: rulesOf(model.items, lists, warn) });
}
