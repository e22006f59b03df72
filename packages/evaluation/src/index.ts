export { compare, evaluate, measure } from './evaluate.ts';
export type {
  Comparison,
  Difference,
  EvaluateOptions,
  Evaluation,
  Interval,
  OwnMetrics,
  Scorecard,
  Segment,
} from './evaluation.ts';
export { rankingMetric, ratingMetric, type RankedList } from './list-metrics.ts';
export { mergeFolds, type Measurement, type UserScores } from './measurement.ts';
export { betterOf, parseMetric } from './metric.ts';
export { searchParameters, type Trial } from './parameter-search/search-parameters.ts';
export { plannedTrials, type Dimension, type Params, type Search } from './parameter-search/search-space.ts';
export { isRelevant } from './score-rankings.ts';

export { summarise } from './summarise.ts';
export { compareUserScores, correlationOf } from './user-scores.ts';

export type { Estimates } from './intervals/estimate.ts';

export { NORMAL_QUANTILE } from './intervals/interval.ts';
