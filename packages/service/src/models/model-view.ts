import { InputError, quoteValue } from '@halfstep/errors';
import { VersionStore, type Home } from '@halfstep/pipeline';
import type { ModelVersion, ModelView } from '../api/models.ts';

export function listModels(home: Home): ModelView[] {
  return VersionStore.namesIn(home)
    .map((name) => viewOf(new VersionStore(home, name)))
    .filter(({ versions }) => versions.length > 0);
}

export function getModel(home: Home, name: string): ModelView {
  const view = viewOf(new VersionStore(home, name));
  if (view.versions.length > 0) return view;
  throw new InputError(
    'UNKNOWN_MODEL',
    `There is no model ${quoteValue(name)} in ${home.folder}. A job with that name makes one; see halfstep models list.`,
  );
}

function viewOf(store: VersionStore): ModelView {
  const { history, wereLive } = store.pointer;
  const live = history.at(-1);
  const stateOf = (id: string, gates: ModelVersion['gates']): ModelVersion['state'] => {
    if (wereLive.includes(id)) return id === live ? 'live' : 'retired';
    return gates.every(({ passed }) => passed) ? 'unpublished' : 'rejected';
  };
  const versions = store
    .list()
    .map(({ id, createdAt, interactions, users, items, metrics, baseline, gates, warmStart }) => ({
      ...{ id, createdAt, state: stateOf(id, gates), folder: store.modelFolder(id) },
      ...{ interactions, users, items, metrics, baseline, gates, warmStart },
    }));
  return { name: store.name, live, previous: store.previous()?.id, versions };
}
