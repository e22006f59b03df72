export { findFacet, type Catalogue, type Reading, type Rules } from './catalogue/catalogue.ts';
export { Facet } from './catalogue/facet.ts';
export { refreshStamp, saveRefreshed, withRefreshed } from './catalogue/refreshed.ts';
export { checkPublishable, findDefect, type Defect } from './defects/find-defect.ts';
export {
  compareModels,
  defaultMetrics,
  evaluateModel,
  measureModel,
  metricWarnings,
  overlapWarnings,
  scaleWarnings,
} from './evaluate-model.ts';
export type { UserEvent } from './events.ts';
export { explain, type Contribution, type Explanation } from './explain.ts';
export { factorTable } from './factor-table.ts';
export type { ItemText } from './item-text.ts';
export {
  checkListLength,
  filterFromPairs,
  filterSchema,
  MAX_TOP,
  maxPerFromPairs,
  maxPerSchema,
  type ItemFilter,
  type ListOptions,
} from './list-options.ts';
export { loadModel } from './load-model.ts';
export { checkAnyAllowed, findRow, listedRows, listSome, requireRow, type IdLists } from './lookup.ts';
export { predict, scorePairs } from './predict.ts';
export type { ColdUser, Query, QueryOptions } from './query.ts';
export type { RatingTransform } from './rating-transform.ts';
export { recommend, recommendForAllUsers } from './recommend.ts';
export { recommendForItems } from './recommend-users.ts';
export { asServed, ServedModel, type JobParts } from './served-model.ts';
export { checkSimilarPublishable, findSimilar, SIMILAR_BY, type Similarity } from './similar.ts';
export { readRowsFor, type SourceRows } from './source-rows.ts';
export { trainingHistory } from './training-history.ts';
