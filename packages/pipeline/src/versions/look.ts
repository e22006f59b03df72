import type { RunRecord } from '../records/record.ts';
import type { Home } from '../records/home.ts';
import type { Intent } from './journal.ts';
import { askDestinations, settle, type AddressSources } from './settle.ts';
import { findingsFrom, isVoid, type Standing } from './standing.ts';
import { VersionStore } from './version-store.ts';

/** A page polls every few seconds, and a server that is down should not be asked as often. */
const ASK_AGAIN_MS = 30_000;

/** The latest look at each journal, for as long as it stands. */
const looks = new Map<string, { id: string; until: number; standing: Promise<Standing | undefined> }>();

/** Where a name's latest release stands, for a reader who holds no lock. One that was cut short is settled first. */
export async function lookAt(
  store: VersionStore,
  sources: AddressSources = {},
): Promise<Standing | undefined> {
  const { journal } = store;
  const open = journal.open();
  if (!open) {
    looks.delete(journal.path);
    const intent = journal.isOpen ? undefined : journal.last();
    return intent && { intent, phase: 'finished' };
  }
  const id = JSON.stringify([open.id, open.swaps.map(({ holds }) => holds)]);
  const latest = looks.get(journal.path);
  if (latest?.id === id && Date.now() < latest.until) return latest.standing;
  const look = { id, until: Infinity, standing: settleAsReader(store, open, sources) };
  looks.set(journal.path, look);
  try {
    const standing = await look.standing;
    const left = journal.open();
    if (left?.id === open.id) look.id = JSON.stringify([left.id, left.swaps.map(({ holds }) => holds)]);
    look.until = standing?.phase === 'underWay' ? 0 : Date.now() + ASK_AGAIN_MS;
    return standing;
  } catch (error) {
    look.until = 0;
    throw error;
  }
}

async function settleAsReader(
  store: VersionStore,
  open: Intent,
  sources: AddressSources,
): Promise<Standing | undefined> {
  const unlock = await store.lock.borrow().catch(() => null);
  if (unlock === undefined) return { intent: open, phase: open.isStopped ? 'unfinished' : 'underWay' };
  if (unlock === null) {
    // A home that is full or read-only gives no lock, and the destinations can still be asked.
    const intent = await askDestinations(store, open, sources);
    const isFinished = store.liveId === intent.version && intent.swaps.every(({ holds }) => holds === 'new');
    return { intent, phase: isFinished ? 'finished' : isVoid(intent) ? 'void' : 'unfinished' };
  }
  const settled = await settle(store, sources).finally(unlock);
  const intent = store.journal.last();
  return settled ?? (intent && { intent, phase: 'finished' });
}

/** The record of a run whose process has gone, with what became of its release. */
export async function settledRecord(
  home: Home,
  record: RunRecord,
  sources?: AddressSources,
): Promise<RunRecord> {
  if (!record.version || record.version.isLive || record.outcome) return record;
  const store = new VersionStore(home, record.name);
  const standing = await lookAt(store, sources);
  return standing?.intent.run === record.id ? { ...record, ...findingsFrom(store, standing) } : record;
}
