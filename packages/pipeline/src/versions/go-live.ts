import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import type { Model } from '@halfstep/model';
import { checkAnyAllowed } from '@halfstep/serving';
import { isServerUrl } from '@halfstep/storage';
import { destinationName, type Published } from '@halfstep/tables';
import { describeHoldings } from '../records/release-state.ts';
import { publishModel, type PublishContext, type SwapState } from '../stages/publishing.ts';
import type { Publishing } from '../stages/run.ts';
import type { Intent, Swap } from './journal.ts';
import { NEVER_LIVE, pointerTo } from './pointer.ts';
import { holdingsOf, isVoid, type Standing } from './standing.ts';
import type { VersionStore } from './version-store.ts';

export interface GoLive
  extends
    Pick<Intent, 'action' | 'version' | 'run' | 'job' | 'jobRanAt'>,
    Omit<PublishContext, 'onSwaps' | 'onSwapped'> {
  readonly model: Model;
  readonly publishing: Publishing | undefined;
  /** Where its lists are kept, if they are not the version's own. */
  readonly listsFolder?: string;
  /** Told where the release stands whenever that changes, and last of all before a failure is thrown. */
  readonly onStanding: (standing: Standing) => void;
}

/**
 * The one way by which a version goes live: record the intent, swap each destination, and move the pointer. The
 * caller holds the name's lock, and has settled the journal.
 */
export async function goLive(store: VersionStore, given: GoLive): Promise<Published[]> {
  const { journal } = store;
  const { model, publishing, onStanding } = given;
  const cut = journal.open();
  const earlier = [cut, journal.last()].filter((each) => each !== undefined);
  let intent = intentOf(store, given, cut);
  let phase: Standing['phase'] | undefined;

  const onSwaps = (swaps: readonly SwapState[]): void => {
    intent = {
      ...intent,
      swaps: swaps.map((swap) => ({ ...journalled(swap, earlier), content: contentOf(swap, publishing) })),
    };
    if (phase) journal.update(intent);
    else journal.begin(intent);
    onStanding({ intent, phase: (phase = 'underWay') });
  };
  const onSwapped = (): void => {
    journal.movePointer(intent);
    onStanding({ intent, phase: (phase = 'finished') });
    journal.close();
  };
  try {
    store.checkReplaceable();
    if (publishing?.outputs.length)
      return await publishModel(model, publishing, { ...given, onSwaps, onSwapped });
    if (publishing) checkAnyAllowed(model.eligible, 'item');
    given.signal?.throwIfAborted();
    onSwaps([]);
    onSwapped();
    return [];
  } catch (error) {
    if (!phase) {
      onStanding(cut ? { intent: cut, phase: 'unfinished' } : untouched(store, intent, publishing));
      // The intent may have been written although its write failed.
      if (!intent.isRepair) journal.discard();
    } else if (isVoid(intent)) {
      onStanding({ intent, phase: 'void' });
      journal.discard();
    } else {
      onStanding({ intent, phase: 'unfinished' });
      journal.update({ ...intent, isStopped: true });
    }
    throw error;
  } finally {
    if (phase && cut) for (const warning of leftBehind(cut, intent)) given.onWarning?.(warning);
  }
}

/** To go for the version that an unfinished release went for is to finish that release, history and all. */
function intentOf(store: VersionStore, given: GoLive, cut: Intent | undefined): Intent {
  const { version, run, job, jobRanAt, listsFolder } = given;
  const isKept = (id: string): boolean => store.has(id);
  const isRollback = given.action === 'rollback';
  const { action, pointer } =
    cut?.version === version
      ? cut
      : { ...given, pointer: pointerTo(version, store.knownPointer ?? NEVER_LIVE, { isRollback, isKept }) };
  const isRepair = store.journal.isOpen;
  const { history, wereLive } = pointer;
  const next = { history, wereLive, ...(listsFolder !== undefined && { lists: listsFolder }) };
  return { id: randomUUID(), action, version, pointer: next, run, isRepair, job, jobRanAt, swaps: [] };
}

function contentOf({ destination }: SwapState, publishing: Publishing | undefined): Swap['content'] {
  const content = publishing?.outputs.find(
    ({ address }) => destinationName(address) === destination,
  )?.content;
  return content?.result === 'lists' ? undefined : content;
}

/** A destination's rows are known to be a version's only by the mark that the version's release gave them. */
function journalled(swap: SwapState, earlier: readonly Intent[]): Swap {
  const { destination, markBefore } = swap;
  const marks = earlier.flatMap(({ version, swaps }) =>
    swaps
      .filter((each) => each.destination === destination)
      .flatMap((each) => [
        { mark: each.mark, version },
        { mark: each.markBefore, version: each.versionBefore },
      ]),
  );
  const versionBefore = marks.find(({ mark }) => mark !== undefined && mark === markBefore)?.version;
  return { ...swap, versionBefore, path: isServerUrl(destination) ? undefined : resolve(destination) };
}

/** A release that failed before its intent was recorded has read no mark, so it names no destination's version. */
function untouched(store: VersionStore, intent: Intent, publishing: Publishing | undefined): Standing {
  const last = store.journal.last();
  const swaps = (publishing?.outputs ?? []).map(({ address }): Swap => {
    const destination = destinationName(address);
    const isOfLast = !intent.isRepair && last?.swaps.some((swap) => swap.destination === destination);
    return {
      destination,
      rows: 0,
      mark: '',
      holds: 'old',
      versionBefore: isOfLast ? last?.version : undefined,
    };
  });
  return { intent: { ...intent, swaps }, phase: 'void' };
}

function leftBehind(cut: Intent, { swaps, version }: Intent): string[] {
  const left = holdingsOf(cut).filter(
    (holding) =>
      holding.version !== version && !swaps.some(({ destination }) => destination === holding.destination),
  );
  return describeHoldings(left).map(
    (sentence) =>
      `The unfinished ${cut.action} of version ${cut.version} went to other destinations, which stay as it left them. ${sentence}`,
  );
}
