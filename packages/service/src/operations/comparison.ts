import { compareVersions } from '@halfstep/pipeline';
import { storeOf } from '../models/model-view.ts';
import type { Handlers, ServiceParts } from './service-parts.ts';

export function comparisonHandlers({ host: { home } }: ServiceParts): Pick<Handlers, 'compareVersions'> {
  return {
    compareVersions({ name, first, second }) {
      return compareVersions(storeOf(home, name), [first, second]);
    },
  };
}
