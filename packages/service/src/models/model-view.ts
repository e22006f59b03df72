import { InputError, messageOf, quoteValue } from '@halfstep/errors';
import {
  describeRelease,
  lookAt,
  stateOf,
  VersionStore,
  wasRejected,
  type Home,
  type JobText,
} from '@halfstep/pipeline';
import type { ModelVersion, ModelView } from '../api/models.ts';

/** The job of a name's schedule, which has the addresses of a release whose own job was not kept. */
export type FallbackJobs = (name: string) => JobText | undefined;

export async function listModels(home: Home, fallbackOf: FallbackJobs): Promise<ModelView[]> {
  const view = (name: string): Promise<ModelView> =>
    viewOf(new VersionStore(home, name), fallbackOf).catch((error: unknown) => ({
      name,
      versions: [],
      problems: [messageOf(error)],
    }));
  const folders = VersionStore.namesIn(home);
  return (await Promise.all(folders.map(view))).filter(exists);
}

export async function getModel(home: Home, name: string, fallbackOf: FallbackJobs): Promise<ModelView> {
  return viewOf(storeOf(home, name), fallbackOf);
}

/** Refuses a name that has made no version. */
export function storeOf(home: Home, name: string): VersionStore {
  const store = new VersionStore(home, name);
  if (store.list().length > 0 || store.problems().length > 0) return store;
  throw new InputError(
    'UNKNOWN_MODEL',
    `There is no model ${quoteValue(name)} in ${home.folder}. A job with that name makes one; see halfstep models list.`,
  );
}

function exists({ versions, problems }: ModelView): boolean {
  return versions.length + problems.length > 0;
}

async function viewOf(store: VersionStore, fallbackOf: FallbackJobs): Promise<ModelView> {
  // Settling a release can move the pointer, so it comes first.
  const release = await releaseOf(store, fallbackOf);
  const { history = [], wereLive = [] } = store.knownPointer ?? {};
  const live = history.at(-1);
  const stateOfVersion = (id: string, rejected: boolean): ModelVersion['state'] => {
    if (wereLive.includes(id)) return id === live ? 'live' : 'retired';
    return rejected ? 'rejected' : 'unpublished';
  };
  const versions = store.list().map((version): ModelVersion => {
    const { id, createdAt, interactions, users, items, metrics, baseline, gates, warmStart } = version;
    const rejected = wasRejected(version);
    return {
      ...{ id, createdAt, state: stateOfVersion(id, rejected), rejected, folder: store.modelFolder(id) },
      ...{ interactions, users, items, metrics, intervals: version.intervals, baseline, gates, warmStart },
    };
  });
  const previous = store.previous()?.id;
  return { name: store.name, live, previous, versions, release, problems: store.problems() };
}

async function releaseOf(store: VersionStore, fallbackOf: FallbackJobs): Promise<ModelView['release']> {
  const fallbackJob = store.journal.isOpen ? fallbackOf(store.name) : undefined;
  const latest = await lookAt(store, { fallbackJob });
  const last = store.journal.last();
  const standing = latest?.phase === 'void' ? last && ({ intent: last, phase: 'finished' } as const) : latest;
  if (!standing || standing.phase === 'void') return undefined;
  const { phase: state, intent } = standing;
  const { action, version } = intent;
  // An earlier release of halfstep moves the pointer and keeps no journal.
  if (state === 'finished' && version !== store.liveId) return undefined;
  const told = stateOf(store, standing);
  const found = { state, action, version, destinations: [...told.destinations] };
  // Nobody asks the destinations of a finished release, and one may have been emptied since.
  const age =
    state === 'finished' && told.destinations.length > 0 ? ` That is as the ${action} left them.` : '';
  return state === 'underWay'
    ? { ...found, message: `The ${action} that makes version ${version} live is under way.` }
    : { ...found, repair: told.repair, message: describeRelease(told) + age };
}
