import type { Home, JobText } from '@halfstep/pipeline';
import type { ModelChange } from '../api/models.ts';
import { findRecord } from '../jobs/records.ts';
import type { ModelRoute } from '../models/answers.ts';
import { getModel, listModels } from '../models/model-view.ts';
import type { Handlers, ServiceParts } from './service-parts.ts';

type Names = 'listModels' | `${'get' | 'promote' | 'rollback'}Model` | ModelRoute;

export function modelHandlers(service: ServiceParts): Pick<Handlers, Names> {
  const { models, schedules } = service;
  const { home } = service.host;
  const change = async (
    name: string,
    version: string | undefined,
    job: JobText | undefined,
  ): Promise<ModelChange> => {
    getModel(home, name);
    const published = await service.runInJobProcess('promote', {
      name,
      version,
      job,
      fallbackJob: schedules.find(name)?.text,
    });
    await models.refresh(service.onTrouble);
    const model = { ...getModel(home, name), published };
    return { ...model, warnings: await publishingWarnings(home, model) };
  };
  return {
    listModels: () => ({ models: listModels(home) }),
    getModel: ({ name }) => getModel(home, name),
    promoteModel: ({ name, version }, own) => change(name, version, own),
    rollbackModel: ({ name }, own) => change(name, undefined, own),
    recommend: (request) => models.ask('recommend', request),
    foldIn: (request) => models.ask('foldIn', request),
    similar: (request) => models.ask('similar', request),
    findUsers: (request) => models.ask('findUsers', request),
    history: (request) => models.ask('history', request),
    explain: (request) => models.ask('explain', request),
  };
}

/** Warns of destinations left unchanged: a promotion follows the newer job, which may publish elsewhere. */
async function publishingWarnings(
  home: Home,
  { name, live, published }: Omit<ModelChange, 'warnings'>,
): Promise<string[]> {
  const record = live === undefined ? undefined : await findRecord(home, live).catch(() => undefined);
  const left = (record?.published ?? [])
    .map(({ destination }) => destination)
    .filter((earlier) => !published.some(({ destination }) => destination === earlier));
  const remedy = `To publish as another job says: halfstep models promote ${name} ${live} --job FILE`;
  if (published.length === 0)
    return [`Nothing was published, as the job that was followed has no publish section. ${remedy}`];
  if (left.length === 0) return [];
  return [`This version first published to ${left.join(' and ')}, where nothing was changed now. ${remedy}`];
}
