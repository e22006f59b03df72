export { requireVectors } from './capabilities.ts';
export { coldStartSchema } from './cold-start.ts';
export { rankItems, topOfRanking, type ItemRanking } from './item-ranking.ts';
export type {
  Embedding,
  ExplainedScore,
  FactorModel,
  FactorParams,
  FeedbackParams,
  ListBatch,
  Model,
  ScoreTerm,
  TopOptions,
  Vocabulary,
} from './model.ts';
export { checkModelDestination, openModelFolder, readVocabulary, saveModel } from './model-folder.ts';
export { perModel } from './per-model.ts';
export { countItems, countPopularity, likedRows, popularityRanking, positivePairs } from './popularity.ts';
export { findOutsizeRatings, formatRating, usualRatingSize } from './rating-sizes.ts';
export { highestRatingOf, summariseRatings, type RatingSummary } from './rating-summary.ts';
export { MAX_WHOLE_ENTRIES, usersOfItems, wholeEntries } from './whole-history.ts';
