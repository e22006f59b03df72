export { evaluate } from './evaluate.ts';
export type { EvaluateOptions, Evaluation, OwnMetrics } from './evaluation.ts';
export { rankingMetric, ratingMetric, type RankedList } from './list-metrics.ts';
export { parseMetric } from './metric.ts';
export { searchParameters, type Trial } from './parameter-search/search-parameters.ts';
export { plannedTrials, type Dimension, type Params, type Search } from './parameter-search/search-space.ts';
export { isRelevant } from './score-rankings.ts';
