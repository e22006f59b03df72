import { InputError } from '@halfstep/errors';
import type { FactorModel, Model } from './model.ts';

export function requireVectors({ kind, vectors }: Model, purpose: string): FactorModel {
  if (vectors) return vectors;
  throw new InputError(
    'NO_FACTORS',
    `A ${kind} model has no factors, which are needed for ${purpose}. Train an ALS model for that.`,
  );
}
