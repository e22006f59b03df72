import type { JobText } from '@halfstep/pipeline';
import type { ModelChange } from '../api/models.ts';
import type { QuestionName } from '../models/answers.ts';
import { getModel, listModels } from '../models/model-view.ts';
import type { Handlers, Service } from './service.ts';

type Names = 'listModels' | `${'get' | 'promote' | 'rollback'}Model` | QuestionName;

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
    recommend: (question) => models.ask('recommend', question),
    foldIn: (question) => models.ask('foldIn', question),
    similar: (question) => models.ask('similar', question),
    findUsers: (question) => models.ask('findUsers', question),
    history: (question) => models.ask('history', question),
    explain: (question) => models.ask('explain', question),
  };
}
