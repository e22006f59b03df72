import {
  explain,
  findSimilar,
  recommendForHistory,
  recommendForUsers,
  type JobText,
} from '@halfstep/pipeline';
import type { ModelChange } from '../api/models.ts';
import { findUsers, rankedList, userHistory } from '../models/answers.ts';
import { getModel, listModels } from '../models/model-view.ts';
import type { Handlers, Service } from './service.ts';

type Names =
  | 'listModels'
  | `${'get' | 'promote' | 'rollback'}Model`
  | 'recommend'
  | 'foldIn'
  | 'similar'
  | 'findUsers'
  | 'history'
  | 'explain';

export function modelHandlers(service: Service): Pick<Handlers, Names> {
  const { models, schedules } = service;
  const { home } = service.host;
  const change = async (
    name: string,
    version: string | undefined,
    job: JobText | undefined,
  ): Promise<ModelChange> => {
    getModel(home, name);
    const published = await service.errand('promote', {
      name,
      version,
      job,
      fallbackJob: schedules.find(name)?.text,
    });
    await models.refresh(service.onTrouble);
    return { ...getModel(home, name), published };
  };
  return {
    listModels: () => ({ models: listModels(home) }),
    getModel: ({ name }) => getModel(home, name),
    promoteModel: ({ name, version }, own) => change(name, version, own),
    rollbackModel: ({ name }, own) => change(name, undefined, own),
    async recommend({ name, user, ...options }) {
      const live = await models.get(name);
      return rankedList(live, (onWarning) =>
        recommendForUsers(live.model, [user], { ...options, onWarning }),
      );
    },
    async foldIn({ name, history, ...options }) {
      const live = await models.get(name);
      return rankedList(live, (onWarning) =>
        recommendForHistory(live.model, history, { ...options, onWarning }),
      );
    },
    async similar({ name, item, n }) {
      const live = await models.get(name);
      return rankedList(live, (onWarning) => findSimilar(live.model, 'items', [item], { n, onWarning }));
    },
    findUsers: async ({ name, q, n }) => findUsers(await models.get(name), q, n),
    history: async ({ name, user, n }) => userHistory(await models.get(name), user, n),
    async explain({ name, user, item }) {
      const { version, model } = await models.get(name);
      return { version, ...(await Promise.resolve(explain(model, user, item))) };
    },
  };
}
