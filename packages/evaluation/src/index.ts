export { evaluate } from './evaluate.ts';
export type { EvaluateOptions, Evaluation, OwnMetrics } from './evaluation.ts';
export { type RankedList, rankingMetric, ratingMetric } from './list-metrics.ts';
export { type Metric, parseMetric } from './metric.ts';
export { Popularity } from './popularity.ts';
export type { Scorer } from './scorer.ts';
export { type SearchOptions, type Trial, searchParameters } from './search/search-parameters.ts';
export {
  type Dimension,
  type NumberRange,
  type Params,
  type Search,
  plannedTrials,
} from './search/search-space.ts';
