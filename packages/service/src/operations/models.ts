import {
  failureOf,
  addTo,
  rollbackTarget,
  type VersionStore,
  type PromoteOptions,
  type Promotion,
} from '@halfstep/pipeline';
import type { ModelChange } from '../api/models.ts';
import { findRecord } from '../jobs/records.ts';
import type { ModelRoute } from '../models/answers.ts';
import { getModel, listModels, storeOf } from '../models/model-view.ts';
import type { Handlers, ServiceParts } from './service-parts.ts';

type Names = 'listModels' | `${'get' | 'promote' | 'rollback'}Model` | ModelRoute;

export function modelHandlers(service: ServiceParts): Pick<Handlers, Names> {
  const { models, scheduledJob } = service;
  const { home } = service.host;
  const { signal } = service.options;

  /** A process that died or was stopped has told nothing, so the journal says what became of its work. */
  const afterSilence = async (
    store: VersionStore,
    version: string,
    lastBefore: string | undefined,
    error: unknown,
  ): Promise<Promotion> => {
    const { live, release } = await getModel(home, store.name, scheduledJob);
    const last = store.journal.last();
    if (live === version && last?.version === version && last.id !== lastBefore) {
      const published = last.swaps.map(({ destination, rows }) => ({ destination, rows }));
      return { published, warnings: ['Its process was stopped after its work was done.'] };
    }
    const unchanged =
      release?.message ?? (live === undefined ? 'No version is live.' : `Version ${live} is live.`);
    throw addTo(
      error,
      release && release.state !== 'finished' ? release.message : `Nothing was changed. ${unchanged}`,
    );
  };
  const change = async (
    store: VersionStore,
    order: Pick<PromoteOptions, 'version' | 'isRollback' | 'job'>,
  ): Promise<ModelChange> => {
    const { name } = store;
    const lastBefore = store.journal.last()?.id;
    const { published, warnings, wasLive } = await service
      .runInJobProcess('promote', { name, ...order, fallbackJob: scheduledJob(name) }, signal)
      .catch((error: unknown) => {
        if (failureOf(error).code !== 'DIED' && error !== signal?.reason) throw error;
        return afterSilence(store, order.version, lastBefore, error);
      });
    await models.followAll();
    const model = { ...(await getModel(home, name, scheduledJob)), published };
    return { ...model, warnings: [...warnings, ...(wasLive ? [] : await publishingWarnings(store, model))] };
  };
  return {
    listModels: async () => ({ models: await listModels(home, scheduledJob) }),
    getModel: ({ name }) => getModel(home, name, scheduledJob),
    promoteModel: ({ name, version }, job) => change(storeOf(home, name), { version, job }),
    rollbackModel({ name, to }, job) {
      const store = storeOf(home, name);
      return change(store, { version: to ?? rollbackTarget(store), isRollback: true, job });
    },
    recommend: (request) => models.ask('recommend', request),
    foldIn: (request) => models.ask('foldIn', request),
    recommendMany: (request) => models.ask('recommendMany', request),
    similar: (request) => models.ask('similar', request),
    findUsers: (request) => models.ask('findUsers', request),
    history: (request) => models.ask('history', request),
    explain: (request) => models.ask('explain', request),
  };
}

/** Warns of destinations left unchanged: a promotion follows the newer job, which may publish elsewhere. */
async function publishingWarnings(
  store: VersionStore,
  { live, published }: Omit<ModelChange, 'warnings'>,
): Promise<string[]> {
  const record = live === undefined ? undefined : await findRecord(store.home, live).catch(() => undefined);
  const left = (record?.published ?? [])
    .map(({ destination }) => destination)
    .filter((earlier) => !published.some(({ destination }) => destination === earlier));
  const remedy = `To publish as another job says: ${store.promoteCommand(String(live))} --job FILE`;
  if (published.length === 0)
    return [
      `Nothing was published, as the job that was followed has no destination under publish. ${remedy}`,
    ];
  if (left.length === 0) return [];
  return [`This version first published to ${left.join(' and ')}, where nothing was changed now. ${remedy}`];
}
