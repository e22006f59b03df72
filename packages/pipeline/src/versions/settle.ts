import { HalfstepError, messageOf } from '@halfstep/errors';
import { destinationName, readMark } from '@halfstep/tables';
import { parseJobKey, type JobText } from '../job/job-file.ts';
import { destinationsOf } from '../job/outputs.ts';
import { failureOf } from '../records/failure.ts';
import { amendRun } from '../records/run-files.ts';
import type { Intent, Swap } from './journal.ts';
import { recoverJob } from './kept-job.ts';
import { findingsFrom, isVoid, type Standing } from './standing.ts';
import type { VersionStore } from './version-store.ts';

const ASK_SECONDS = 5;

/** Where else the destinations' addresses may be found, as the journal holds no password. */
export interface AddressSources {
  readonly addresses?: readonly string[];
  /** The job to read if the release's own could not be kept. */
  readonly fallbackJob?: JobText;
}

/**
 * Finds out how far a release got whose process has gone, and closes it if every swap was made, or none. It
 * publishes nothing. The caller holds the name's lock. Undefined when no release is open.
 */
export async function settle(store: VersionStore, sources: AddressSources): Promise<Standing | undefined> {
  const open = store.journal.open();
  if (!open) {
    // On a full disk a run goes live without its record saying so, and the next release replaces the proof.
    const intent = store.journal.isOpen ? undefined : store.journal.last();
    if (intent?.run !== undefined)
      await amendRun(store.home, intent.run, findingsFrom(store, { intent, phase: 'finished' }));
    return undefined;
  }
  const intent = await askDestinations(store, open, sources);
  const standing = conclude(store, intent);
  if (intent.run !== undefined) await amendRun(store.home, intent.run, findingsFrom(store, standing));
  if (standing.phase === 'finished') store.journal.close();
  else if (standing.phase === 'void') store.journal.discard();
  else if (intent !== open || !open.isStopped) store.journal.update({ ...intent, isStopped: true });
  return standing;
}

function conclude(store: VersionStore, intent: Intent): Standing {
  if (intent.swaps.some(({ holds }) => holds !== 'new'))
    return { intent, phase: isVoid(intent) ? 'void' : 'unfinished' };
  try {
    store.checkReplaceable();
    store.journal.movePointer(intent);
    return { intent, phase: 'finished' };
  } catch {
    // The command that finishes it will meet the same failure, and name it.
    return { intent, phase: 'unfinished' };
  }
}

/** Asks each destination whose swap is in doubt which rows it holds. It changes nothing. */
export async function askDestinations(
  store: VersionStore,
  intent: Intent,
  sources: AddressSources,
): Promise<Intent> {
  if (intent.swaps.every(({ holds }) => holds !== 'unknown')) return intent;
  const ask = async (swap: Swap): Promise<Swap> => {
    if (swap.holds !== 'unknown') return swap;
    const signal = AbortSignal.timeout(ASK_SECONDS * 1000);
    try {
      const mark = await readMark(await addressOf(store, intent, swap, sources), { signal });
      const holds = mark === swap.mark ? 'new' : mark === swap.markBefore ? 'old' : 'other';
      return { ...swap, holds, reason: undefined };
    } catch (error) {
      const reason = signal.aborted ? `It did not answer in ${ASK_SECONDS} s.` : failureOf(error).message;
      return { ...swap, reason };
    }
  };
  return { ...intent, swaps: await Promise.all(intent.swaps.map(ask)) };
}

export async function addressOf(
  { name }: VersionStore,
  { job = {} }: Intent,
  { destination, path }: Swap,
  { addresses = [], fallbackJob }: AddressSources,
): Promise<string> {
  const among = (some: readonly string[] = []): string | undefined =>
    some.find((address) => destinationName(address) === destination);
  let address = among(addresses.filter(() => path === undefined)) ?? path;
  try {
    address ??= among(destinationsOf(await parseJobKey(await recoverJob(name, job, fallbackJob), 'publish')));
  } catch (error) {
    throw new HalfstepError('JOB_NOT_KEPT', `Its address cannot be read from the job. ${messageOf(error)}`);
  }
  if (address !== undefined) return address;
  throw new HalfstepError('JOB_NOT_KEPT', 'The job no longer names it, so its address is not known.');
}
