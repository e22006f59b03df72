export { evaluate } from './evaluate.ts';
export type { EvaluateOptions, Evaluation } from './evaluation.ts';
export { type RankedList, rankingMetric, ratingMetric } from './list-metrics.ts';
export { type Metric, parseMetric } from './metric.ts';
export type { Scorer } from './scorer.ts';
