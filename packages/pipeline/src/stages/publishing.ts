import type { Model } from '@halfstep/model';
import { recommendForAllUsers, type ColdUser, type ListOptions } from '@halfstep/serving';
import { checkDestination, publish, type Published, type Workspace } from '@halfstep/tables';
import type { Job } from '../job/job-schema.ts';
import { idsOf } from './cleaning.ts';
import { inStage, report, warn, type Publishing, type Run } from './run.ts';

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
  context: Pick<ListOptions, 'session' | 'onWarning' | 'onProgress'> & {
    signal?: AbortSignal;
    cold?: Iterable<ColdUser>;
  },
): Promise<Published[]> {
  const { signal, cold, ...shared } = context;
  const table = recommendForAllUsers(model, { n: top, includeSeen, allow, block, ...shared }, cold);
  return publish(table, to, { escapeFormulas, signal });
}

export async function publishStage(
  run: Run,
  model: Model,
  publishing: Publishing,
  cold?: Iterable<ColdUser>,
): Promise<void> {
  const onWarning = (message: string): void => warn(run, message);
  const write = (): Promise<Published[]> =>
    publishModel(model, publishing, {
      session: run.session,
      signal: run.signal,
      cold,
      onWarning,
      onProgress: run.progress,
    });
  report(run, { published: await inStage(run, 'publish', write, ([{ rows }]) => rows) });
}
