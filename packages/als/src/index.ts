export type { FitEvent, IterationRecord } from './events.ts';
export { checkFitSize, estimateFit, type DataSize, type FitSize } from './fit/memory.ts';
export { STORE_NEEDS } from './fit/size-advice.ts';
export { Trainer } from './fit/trainer.ts';
export { AlsModel, alsModelOf, loadAlsModel } from './model/model.ts';
export { readStoredFactors } from './model/model-files.ts';
export { alsSchema, fitWidth, resolveParams, type AlsParams, type AlsSettings } from './params.ts';
export { exportSparkModel, importSparkModel } from './spark/exchange.ts';
export { alsTasks } from './tasks.ts';
