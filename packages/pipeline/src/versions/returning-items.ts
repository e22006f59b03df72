import { counted } from '@halfstep/errors';
import { allRows } from '@halfstep/kernel';
import type { CandidateSource } from '@halfstep/ranker';
import { listSome, type ServedModel } from '@halfstep/serving';
import { releaseModel } from '../stages/fit.ts';
import { liveOf, loadLive } from './live-model.ts';
import type { ListContext } from './restored-lists.ts';
import type { VersionStore } from './version-store.ts';

/** A version is republished by an older reading of the items table, so what has sold out since is in its rows again. */
export async function warnOfReturningItems(
  store: VersionStore,
  { id, model }: { readonly id: string; readonly model: ServedModel },
  { sources, onWarning }: ListContext & { readonly sources?: readonly CandidateSource[] },
): Promise<void> {
  if (!model.parts.catalogue) return;
  // The live version is the one being given up, so no damage to it may stop this.
  const returning = await ruledOutSince(store, model, sources).catch(() => []);
  if (returning.length === 0) return;
  onWarning(
    `The items table now rules out ${counted(returning.length, 'item')} that the rows of version ${id} may hold: ${listSome(returning)}. To publish by today's table, run the job again.`,
  );
}

async function ruledOutSince(
  store: VersionStore,
  { items: { ids }, eligible }: ServedModel,
  sources: readonly CandidateSource[] | undefined,
): Promise<string[]> {
  const live = liveOf(store);
  if (!live) return [];
  const current = await loadLive(store, live, { sources });
  try {
    const [rows, passes] = [ids.indicesIn(current.items.ids), current.parts.catalogue?.eligible];
    const returning = allRows(ids.size).filter(
      (item) => eligible?.[item] !== 0 && passes?.[rows[item]] === 0,
    );
    return Array.from(returning, (item) => ids.id(item));
  } finally {
    releaseModel(current);
  }
}
