export { checkPublishable, findDefect, type Defect } from './defects/find-defect.ts';
export {
  compareModels,
  defaultMetrics,
  evaluateModel,
  measureModel,
  metricWarnings,
  overlapWarnings,
} from './evaluate-model.ts';
export { explain, type Contribution, type Explanation } from './explain.ts';
export { recommendForHistory, trainingHistory, type HistoryEntry } from './history.ts';
export type { ItemText } from './item-text.ts';
export { checkListLength, MAX_TOP, type ListOptions } from './list-options.ts';
export { loadModel } from './load-model.ts';
export { findRow, listSome, requireRow, type IdLists } from './lookup.ts';
export { predict, readRowsFor, scorePairs, type SourceRows } from './predict.ts';
export { recommendForAllUsers, recommendForItems, recommendForUsers, type ColdUser } from './recommend.ts';
export { checkSimilarPublishable, findSimilar, SIMILAR_BY, type Similarity } from './similar.ts';
