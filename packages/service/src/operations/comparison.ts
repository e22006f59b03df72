import { compareVersions, VersionStore } from '@halfstep/pipeline';
import { getModel } from '../models/model-view.ts';
import type { Handlers, ServiceParts } from './service-parts.ts';

export function comparisonHandlers({ host: { home } }: ServiceParts): Pick<Handlers, 'compareVersions'> {
  return {
    compareVersions({ name, first, second }) {
      getModel(home, name);
      return compareVersions(new VersionStore(home, name), [first, second]);
    },
  };
}
