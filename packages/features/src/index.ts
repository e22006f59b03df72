export type { FeatureBlock, FeatureShape, TrainingBlock, TrainingSet } from './linear/blocks.ts';
export { curveAreas, type CurveAreas } from './linear/curve-areas.ts';
export { marginsOf, sigmoid, type LinearModel } from './linear/log-loss.ts';
export {
  fitLogistic,
  logisticSchema,
  type LogisticFit,
  type LogisticOptions,
  type LogisticParams,
} from './linear/logistic.ts';
export { linearTasks } from './linear/tasks.ts';
