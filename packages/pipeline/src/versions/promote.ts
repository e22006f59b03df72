import { existsSync } from 'node:fs';
import { InputError, quoteValue } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import { loadModel } from '@halfstep/serving';
import { isOwnStream, Workspace, type Published } from '@halfstep/tables';
import { parseJob, parseJobKey, readJobText, type JobText } from '../job/job-file.ts';
import { preparePublishing, publishModel } from '../stages/publishing.ts';
import { jobTextSchema, type KeptJob } from './kept-job.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

export interface PromoteOptions {
  /** The version to make live. Without one, the promotion is a rollback. */
  readonly version?: string;
  /** The job to publish by, in place of the one that was kept. */
  readonly job?: JobText;
  /** The job to publish by if none could be kept. */
  readonly fallbackJob?: JobText;
  readonly session?: Session;
  readonly signal?: AbortSignal;
}

/** Republishes a version and then makes it live, so that a failure to publish changes nothing. */
export async function promote(store: VersionStore, options: PromoteOptions): Promise<Published[]> {
  const { session, signal } = options;
  targetOf(store, options.version);
  const unlock = await store.lock();
  try {
    const [target, live] = [targetOf(store, options.version), store.live];
    const model = await loadModel(store.modelFolder(target.id));
    // The newer job knows where the rows are read today.
    const kept = (live && live.createdAt > target.createdAt ? live : target).job;
    const text = options.job ?? (kept && (await recover(store.name, kept, options.fallbackJob)));
    // A job that seems to publish nothing is checked whole, as the key may be misspelt.
    // Its schedule is left out: a version may have been kept with a bad one, and must still go live.
    const whole = text && { ...text, conf: [...(text.conf ?? []), 'schedule=null'] };
    const settings = whole && ((await parseJobKey(whole, 'publish')) ?? (await parseJob(whole)).publish);
    let published: Published[] = [];
    if (settings) {
      const piped = [settings.allow, settings.block].find(
        (list) => typeof list === 'string' && isOwnStream(list),
      );
      if (piped && !options.job)
        throw new InputError(
          'UNSUPPORTED_SOURCE',
          `The job of ${store.name} read an allow or block list from the pipe ${piped}, which was not kept. Give the job again with --job, and the list with it.`,
        );
      const publishing = await Workspace.use({ signal }, (workspace) =>
        preparePublishing(workspace, settings),
      );
      published = await publishModel(model, publishing, {
        session,
        signal,
        cold: store.coldUsers(target.id),
      });
    }
    store.makeLive(target.id, { isRollback: options.version === undefined });
    return published;
  } finally {
    unlock();
  }
}

function targetOf(store: VersionStore, id: string | undefined): Version {
  const target = id === undefined ? store.previous() : store.find(id);
  if (target) return target;
  const remedy = `See its versions with halfstep models show ${store.name}.`;
  throw id === undefined
    ? new InputError('NO_EARLIER_VERSION', `${store.name} has no version that was live before. ${remedy}`)
    : new InputError('UNKNOWN_VERSION', `${store.name} has no version ${quoteValue(id)}. ${remedy}`);
}

async function recover(name: string, kept: KeptJob, fallback: JobText | undefined): Promise<JobText> {
  const { data: whole } = jobTextSchema.safeParse(kept);
  if (whole) return whole;
  if (fallback) return fallback;
  if (kept.path !== undefined && existsSync(kept.path))
    return { ...(await readJobText(kept.path, kept.conf)), confFolder: kept.confFolder };
  throw new InputError(
    'JOB_NOT_KEPT',
    `Cannot republish ${name}: its job was not kept, as it came with no file or had a secret written out. Name its file with --job, and write secrets as \${NAME}.`,
  );
}
