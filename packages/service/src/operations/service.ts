import { checkSettings } from '@halfstep/errors';
import type { JobText } from '@halfstep/pipeline';
import type { z } from 'zod';
import { routes, type OutputOf, type RouteName, type Routes } from '../api/routes.ts';
import { MODEL_ROUTES } from '../models/answers.ts';
import { withServingState } from '../models/serving-state.ts';
import { comparisonHandlers } from './comparison.ts';
import { jobHandlers } from './jobs.ts';
import { modelHandlers } from './models.ts';
import { scheduleHandlers } from './schedules.ts';
import { ServiceParts, type Handlers } from './service-parts.ts';
import { statusHandlers } from './status.ts';

/** Carries out the API's routes on one home, whether they come by HTTP, through Redis or from this process. */
export class Service extends ServiceParts {
  readonly #handlers: Handlers = {
    ...statusHandlers(this),
    ...jobHandlers(this),
    ...scheduleHandlers(this),
    ...comparisonHandlers(this),
    ...withServingState(modelHandlers(this), this.models),
  };

  async call<Name extends RouteName>(name: Name, input: unknown, own?: JobText): Promise<OutputOf<Name>> {
    const checked = checkSettings(routes[name].input, input) as z.output<Routes[Name]['input']>;
    const result = await this.#handlers[name](checked, own);
    if (routes[name].method !== 'GET' && !MODEL_ROUTES.some((each) => each === name))
      this.options.driver?.wake();
    return result;
  }
}
