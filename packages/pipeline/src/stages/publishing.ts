import { encodeInteractions, IdDictionary, labelsFor } from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import { recommendForAllUsers, type ColdUser, type ListOptions, type IdLists } from '@halfstep/serving';
import { checkDestination, publish, type Published, type Workspace } from '@halfstep/tables';
import type { Job } from '../job/job-schema.ts';
import { idsOf } from './cleaning.ts';
import type { Inputs } from './inputs.ts';
import { inStage, report, warn, type Run } from './run.ts';

export type Publishing = Omit<NonNullable<Job['publish']>, keyof IdLists> & IdLists;

/** Reads the lists and tries the destinations, so that a job which cannot publish fails at its start. */
export async function preparePublishing(
  workspace: Workspace,
  settings: NonNullable<Job['publish']>,
): Promise<Publishing> {
  for (const destination of settings.to) await checkDestination(destination);
  return {
    ...settings,
    allow: await idsOf(workspace, settings.allow, 'items'),
    block: await idsOf(workspace, settings.block, 'items'),
  };
}

export function publishModel(
  model: Model,
  { to, top, includeSeen, allow, block, escapeFormulas }: Publishing,
  context: Pick<ListOptions, 'session' | 'onWarning'> & { signal?: AbortSignal; cold?: readonly ColdUser[] },
): Promise<Published[]> {
  const { signal, cold, ...shared } = context;
  const table = recommendForAllUsers(model, { n: top, includeSeen, allow, block, ...shared }, cold);
  return publish(table, to, { escapeFormulas, signal });
}

export async function publishStage(
  run: Run,
  model: Model,
  publishing: Publishing,
  cold?: readonly ColdUser[],
): Promise<void> {
  const onWarning = (message: string): void => warn(run, message);
  const write = (): Promise<Published[]> =>
    publishModel(model, publishing, { session: run.session, signal: run.signal, cold, onWarning });
  report(run, { published: await inStage(run, 'publish', write, ([{ rows }]) => rows) });
}

/** Users with rows in the source whom cleaning kept out of the model, less those it blocked by name. */
export async function droppedUsers(
  model: Model,
  { loaded, labels }: Inputs,
  blocked: readonly string[] = [],
): Promise<ColdUser[]> {
  const { users, items, user, item } = await encodeInteractions(loaded);
  const [userRows, itemRows] = [users.indicesIn(model.users.ids), items.indicesIn(model.items.ids)];
  const blockedRows = users.indicesIn(IdDictionary.of(blocked));
  const names = labels.users && (await labelsFor(labels.users, users));
  const dropped = new Map<number, ColdUser & { seen: number[] }>();
  userRows.forEach((row, index) => {
    if (row < 0 && blockedRows[index] < 0)
      dropped.set(index, { id: users.id(index), label: names?.[index], seen: [] });
  });
  user.forEach((index, at) => {
    if (userRows[index] < 0 && itemRows[item[at]] >= 0) dropped.get(index)?.seen.push(itemRows[item[at]]);
  });
  return [...dropped.values()];
}
