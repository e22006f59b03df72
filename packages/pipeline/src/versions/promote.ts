import { InputError, quoteValue } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import type { Published } from '@halfstep/tables';
import { parseJob, parseJobKey, type JobText } from '../job/job-file.ts';
import { checkJobSpares, readInputKeys } from '../job/job-inputs.ts';
import type { Job } from '../job/job-schema.ts';
import { addTo } from '../records/outcome.ts';
import { describeRelease } from '../records/release-state.ts';
import type { Intent } from './journal.ts';
import { keptJob, recoverJob } from './kept-job.ts';
import { republish } from './republish.ts';
import { settle } from './settle.ts';
import { stateOf, type Standing } from './standing.ts';
import type { VersionStore } from './version-store.ts';
import type { Version } from './version.ts';

export interface PromoteOptions {
  /** The version to make live. */
  readonly version: string;
  /** Whether it must be the version that a rollback would make live. */
  readonly isRollback?: boolean;
  /** The job to publish by, in place of all that was kept. */
  readonly job?: JobText;
  /** The job to publish by if none could be kept. */
  readonly fallbackJob?: JobText;
  readonly session?: Session;
  readonly signal?: AbortSignal;
}

export interface Promotion {
  readonly published: Published[];
  readonly warnings: string[];
  /** Whether it was a rollback to the version that was live already. */
  readonly wasLive?: boolean;
}

/** The version that a rollback is for. It is fixed before any waiting, so that two at once go back one step. */
export function rollbackTarget(store: VersionStore): string {
  const target = store.previous();
  if (target) return target.id;
  const reason = store.knownPointer
    ? `${store.name} has no version that was live before.`
    : `${store.journal.pointerPath} cannot be read, so the version of ${store.name} that was live before is unknown. Name one with --to.`;
  throw new InputError('NO_EARLIER_VERSION', `${reason} ${seeVersions(store)}`);
}

/** Republishes a version and makes it live. A failure says which version each destination holds. */
export async function promote(store: VersionStore, options: PromoteOptions): Promise<Promotion> {
  const { version, isRollback = false, session, signal } = options;
  const unlock = await store.lock.take({ signal });
  let standing: Standing | undefined;
  try {
    const given = options.job && (await parseJobKey(options.job, 'publish').catch(() => undefined));
    const settled = await settle(store, { addresses: given?.to, fallbackJob: options.fallbackJob });
    if (settled?.phase === 'unfinished') standing = settled;
    if (isRollback && isDone(store, version))
      return {
        published: [],
        warnings: [`Version ${version} is live already, so nothing was changed.`],
        wasLive: true,
      };
    const target = store.find(version);
    if (!target)
      throw new InputError(
        'UNKNOWN_VERSION',
        `${store.name} has no version ${quoteValue(version)}. ${seeVersions(store)}`,
      );
    if (isRollback) checkRollback(store, version);

    const today = todaysJob(store, target);
    const text = options.job ?? (today.job && (await recoverJob(store.name, today.job, options.fallbackJob)));
    const settings = text && (await publishSettingsOf(text));
    // A job given for its destinations alone need not name the inputs that they would replace.
    for (const each of [
      text,
      options.job && today.job && (await recoverJob(store.name, today.job).catch(() => undefined)),
    ])
      if (each && settings)
        await checkJobSpares({ ...(await readInputKeys(each)), publish: settings }, { text: each });
    const warnings: string[] = [];
    const published = await republish(store, target, {
      ...(options.job ? { job: settings && keptJob(options.job) } : today),
      ...{ action: isRollback ? 'rollback' : 'promotion', settings, session, signal },
      overridesLists: options.job !== undefined || (today.job !== undefined && today.jobRanAt === undefined),
      onWarning: (message) => warnings.push(message),
      onStanding: (latest) => (standing = latest),
    });
    return { published, warnings };
  } catch (error) {
    throw standing ? addTo(error, describeRelease(stateOf(store, standing))) : error;
  } finally {
    unlock();
  }
}

function seeVersions({ name }: VersionStore): string {
  return `See its versions with halfstep models show ${name}.`;
}

function isDone(store: VersionStore, version: string): boolean {
  return store.liveId === version && !store.journal.isOpen;
}

/** With no pointer to compare with, the caller's word is all there is. */
function checkRollback(store: VersionStore, version: string): void {
  const [live, previous] = [store.liveId, store.previous()?.id];
  if (!store.knownPointer || version === previous || version === live) return;
  const found = live === undefined ? 'no version is live' : `version ${live} is live`;
  const instead =
    previous === undefined ? 'there is none to go back to' : `a rollback would make ${previous} live`;
  throw new InputError(
    'VERSION_CONFLICT',
    `${store.name} was not rolled back to ${version}: ${found}, and ${instead}. To make ${version} live all the same, run: ${store.promoteCommand(version)}`,
  );
}

/**
 * The job that knows where the rows are read today: that of an unfinished release, or else the last to have run.
 * A job that was given with --job is followed again only to finish or undo its own release.
 */
function todaysJob(store: VersionStore, target: Version): Pick<Intent, 'job' | 'jobRanAt'> {
  const [cut, last] = [store.journal.open(), store.journal.last()];
  if (cut) {
    const isUndoing = cut.version !== target.id;
    return { job: cut.job, jobRanAt: cut.jobRanAt ?? (isUndoing ? target.createdAt : undefined) };
  }
  const ofVersions = [target, store.live].flatMap((each) =>
    each ? { job: each.job, jobRanAt: each.createdAt } : [],
  );
  const ofLast = last?.jobRanAt === undefined ? [] : [{ job: last.job, jobRanAt: last.jobRanAt }];
  return [...ofVersions, ...ofLast].reduce((newest, each) =>
    each.jobRanAt > newest.jobRanAt ? each : newest,
  );
}

async function publishSettingsOf(text: JobText): Promise<Job['publish']> {
  // A job that seems to publish nothing is checked whole, as the key may be misspelt.
  // Its schedule is left out: a version may have been kept with a bad one, and must still go live.
  const whole = { ...text, conf: [...(text.conf ?? []), 'schedule=null'] };
  return (await parseJobKey(whole, 'publish')) ?? (await parseJob(whole)).publish;
}
