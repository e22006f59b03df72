import { AlsModel, readStoredFactors } from '@halfstep/als';
import { openModelFolder } from '@halfstep/model';
import { FirstStage, readRanker, TwoStageModel, type CandidateSource } from '@halfstep/ranker';
import { z } from 'zod';
import { readBaskets } from './baskets.ts';
import { readOffering } from './catalogue/catalogue-files.ts';
import { transformSchema } from './rating-transform.ts';
import { ServedModel } from './served-model.ts';

const factsSchema = z.object({ transform: transformSchema.optional(), lastTime: z.number().optional() });

/** The one place that knows every kind of model. One trained with a library user's `sources` needs them again. */
export async function loadModel(folder: string, sources?: readonly CandidateSource[]): Promise<ServedModel> {
  const bundle = await openModelFolder(folder);
  const als = new AlsModel(await readStoredFactors(bundle));
  const ranker = await readRanker(bundle, als);
  const base = ranker
    ? new TwoStageModel(new FirstStage(ranker.snapshot, { sources }), ranker.weights, ranker.served)
    : als;
  const [offering, baskets] = await Promise.all([readOffering(bundle, base.items), readBaskets(bundle)]);
  return new ServedModel(base, { ...offering, baskets, ...bundle.content(factsSchema) });
}
