import { AlsModel, readStoredFactors } from '@halfstep/als';
import { openModelFolder, type Model } from '@halfstep/model';
import { FirstStage, readRanker, TwoStageModel, type CandidateSource } from '@halfstep/ranker';

/** The one place that knows every kind of model. One trained with a library user's `sources` needs them again. */
export async function loadModel(folder: string, sources?: readonly CandidateSource[]): Promise<Model> {
  const bundle = await openModelFolder(folder);
  const als = new AlsModel(await readStoredFactors(bundle));
  const ranker = await readRanker(bundle, als);
  if (!ranker) return als;
  return new TwoStageModel(new FirstStage(ranker.snapshot, { sources }), ranker.weights, ranker.served);
}
