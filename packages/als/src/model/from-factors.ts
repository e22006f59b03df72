import type { IdDictionary } from '@halfstep/data';
import { resolveParams, type AlsSettings } from '../params.ts';
import { AlsModel, type ModelParts } from './model.ts';

interface Factors {
  readonly ids: IdDictionary;
  readonly factors: Float32Array;
}

/** A model that was trained elsewhere. It knows of no ratings, so no item counts as seen. */
export function modelFromFactors(
  settings: AlsSettings,
  parts: { users: Factors; items: Factors } & Pick<ModelParts, 'columns' | 'lacksSettings'>,
): AlsModel {
  const history = {
    offsets: new Int32Array(parts.users.ids.size + 1),
    columns: new Int32Array(0),
    ratings: new Float32Array(0),
  };
  const params = resolveParams(settings, { rowCount: 0, hasRating: true });
  return new AlsModel({ ...parts, params, history, meanRating: 0 });
}
