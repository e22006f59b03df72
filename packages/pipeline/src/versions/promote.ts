import { InputError } from '@halfstep/errors';
import type { Session } from '@halfstep/executor';
import type { Published } from '@halfstep/tables';
import { parseJobKey, type JobText } from '../job/job-file.ts';
import { destinationsOf } from '../job/outputs.ts';
import { addTo } from '../records/outcome.ts';
import { describeRelease } from '../records/release-state.ts';
import { republish } from './republish.ts';
import { settle } from './settle.ts';
import { stateOf, type Standing } from './standing.ts';
import { jobToFollow } from './todays-job.ts';
import type { VersionStore } from './version-store.ts';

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
  throw new InputError('NO_EARLIER_VERSION', `${reason} ${store.seeVersions}`);
}

/** Republishes a version and makes it live. A failure says which version each destination holds. */
export async function promote(store: VersionStore, options: PromoteOptions): Promise<Promotion> {
  const { version, isRollback = false, session, signal } = options;
  const unlock = await store.lock.take({ signal });
  let standing: Standing | undefined;
  try {
    const given = options.job && (await parseJobKey(options.job, 'publish').catch(() => undefined));
    const settled = await settle(store, {
      addresses: destinationsOf(given),
      fallbackJob: options.fallbackJob,
    });
    if (settled?.phase === 'unfinished') standing = settled;
    if (isRollback && isDone(store, version))
      return {
        published: [],
        warnings: [`Version ${version} is live already, so nothing was changed.`],
        wasLive: true,
      };
    if (isRollback) checkRollback(store, version);
    const target = store.get(version);

    const warnings: string[] = [];
    const published = await republish(store, target, {
      ...(await jobToFollow(store, target, options)),
      ...{ action: isRollback ? 'rollback' : 'promotion', session, signal },
      onWarning: (message) => warnings.push(message),
      onStanding: (latest) => (standing = latest),
    });
    return { published, warnings };
  } catch (error) {
    if (standing) throw addTo(error, describeRelease(stateOf(store, standing)));
    const { liveId } = store;
    if (error instanceof InputError || liveId === undefined) throw error;
    throw addTo(error, `Nothing was changed. Version ${liveId} is live.`);
  } finally {
    unlock();
  }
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
  const remedy = store.has(version)
    ? `To make ${version} live all the same, run: ${store.promoteCommand(version)}`
    : store.seeVersions;
  throw new InputError(
    'VERSION_CONFLICT',
    `${store.name} was not rolled back to ${version}: ${found}, and ${instead}. ${remedy}`,
  );
}
