export { requireVectors } from './capabilities.ts';
export { coldStartSchema } from './cold-start.ts';
export { rankItems, topOfRanking, type ItemRanking } from './item-ranking.ts';
export type {
  Assortment,
  Embedding,
  ExplainedScore,
  FactorModel,
  FactorParams,
  FeedbackParams,
  HistoryOptions,
  ListBatch,
  Model,
  Quota,
  ScoreTerm,
  TopOptions,
  Vocabulary,
} from './model.ts';
export { checkModelDestination, openModelFolder, readVocabulary, saveModel } from './model-folder.ts';
export { perModel } from './per-model.ts';
export {
  countItems,
  countPopularity,
  likedRows,
  popularityRanking,
  popularLists,
  positivePairs,
} from './popularity.ts';
export { withinQuotas, type ListSearch } from './quotas.ts';
export { findOutsizeRatings, formatRating, usualRatingSize } from './rating-sizes.ts';
export { highestRatingOf, summariseRatings, type RatingSummary } from './rating-summary.ts';
export { blockColumnsSchema, readBlocks, storeBlocks, type StoredBlock } from './stored-blocks.ts';
export { MAX_WHOLE_ENTRIES, usersOfItems, wholeEntries } from './whole-history.ts';
export { factorsAmong, historyAmong, withKnownItems } from './wider-items.ts';
