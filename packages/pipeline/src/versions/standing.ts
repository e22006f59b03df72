import type { Findings } from '../records/events.ts';
import type { Holding, ReleaseState } from '../records/release-state.ts';
import { publishedOf } from '../stages/publishing.ts';
import type { Intent } from './journal.ts';
import { canRecover } from './kept-job.ts';
import type { VersionStore } from './version-store.ts';

/** Where a release stands. One that is `void` changed nothing, and so leaves nothing to finish. */
export interface Standing {
  readonly intent: Intent;
  readonly phase: 'underWay' | 'unfinished' | 'finished' | 'void';
}

export function isVoid({ swaps, isRepair }: Intent): boolean {
  return !isRepair && swaps.every(({ holds }) => holds === 'old' || holds === 'other');
}

export function holdingsOf({ swaps, version }: Intent): Holding[] {
  return swaps.map(({ destination, holds, versionBefore, reason }) => ({
    destination,
    holds,
    version: holds === 'new' ? version : holds === 'old' ? versionBefore : undefined,
    reason,
  }));
}

export function stateOf(store: VersionStore, { intent, phase }: Standing): ReleaseState {
  const { action, version, job } = intent;
  const repair = store.promoteCommand(version) + (!job || canRecover(job) ? '' : ' --job FILE');
  return {
    ...{ action, version, live: store.liveId, destinations: holdingsOf(intent) },
    repair: phase === 'unfinished' || phase === 'underWay' ? repair : undefined,
  };
}

/** What the record of the run that made the version says of its release. */
export function findingsFrom(store: VersionStore, standing: Standing): Findings {
  const { version: id, swaps } = standing.intent;
  return {
    release: stateOf(store, standing),
    published: swaps.length > 0 ? publishedOf(swaps) : undefined,
    version: { id, folder: store.modelFolder(id), isLive: standing.phase === 'finished' },
  };
}
