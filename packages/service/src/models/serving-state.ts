import type { ModelView } from '../api/models.ts';
import type { Handlers } from '../operations/service-parts.ts';
import type { LiveModels } from './live-models.ts';

type ViewRoute = 'listModels' | `${'get' | 'promote' | 'rollback'}Model`;

/** The views come from the home alone. This adds what only this process knows: which version it answers from. */
export function withServingState<Given extends Pick<Handlers, ViewRoute>>(
  handlers: Given,
  models: LiveModels,
): Given {
  const add = <View extends ModelView>(view: View): View => ({
    ...view,
    serving: models.stateOf(view.name, view.live),
  });
  const additions: Pick<Handlers, ViewRoute> = {
    async listModels(input) {
      const list = await handlers.listModels(input);
      return { ...list, models: list.models.map(add) };
    },
    getModel: async (input) => add(await handlers.getModel(input)),
    promoteModel: async (...given) => add(await handlers.promoteModel(...given)),
    rollbackModel: async (...given) => add(await handlers.rollbackModel(...given)),
  };
  return { ...handlers, ...additions };
}
