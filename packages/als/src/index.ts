export type { FitEvent, IterationRecord } from './events.ts';
export { checkFitSize, estimateFitBytes, type DataSize } from './fit/memory.ts';
export type { SideName } from './fit/partition.ts';
export { Trainer, type Fit, type FitOptions } from './fit/trainer.ts';
export { explainScore } from './model/explain.ts';
export { foldIn } from './model/fold-in.ts';
export { modelFromFactors } from './model/from-factors.ts';
export { Labels } from './model/labels.ts';
export {
  checkModelDestination,
  loadModel,
  openModel,
  saveModel,
  type ModelAnnex,
  type StoredAnnex,
} from './model/model-files.ts';
export { AlsModel, perModel, type ModelSide } from './model/model.ts';
export { candidatesOf, recommendRows, type TopOptions } from './model/recommend.ts';
export { searchTop, type TopBatch } from '@halfstep/search';
export { alsSchema, fitWidth, resolveParams, type AlsParams, type AlsSettings } from './params.ts';
export { buildRatingMatrix, type RatingMatrix } from './rating-matrix.ts';
export { allRows } from '@halfstep/search';
export { alsTasks } from './tasks.ts';
