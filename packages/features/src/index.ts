export { badArgument, checkPath } from './argument-checks.ts';
export { takeRows } from './frame/columns.ts';
export type { FeatureBlock, FeatureShape, TrainingBlock, TrainingSet } from './linear/blocks.ts';
export { curveAreas, type CurveAreas } from './linear/curve-areas.ts';
export { marginsOf, sigmoid, type LinearModel } from './linear/log-loss.ts';
export { fitLogistic, type LogisticFit, type LogisticOptions } from './linear/logistic.ts';
export { logisticSchema, type LogisticParams } from './linear/params.ts';
export { linearTasks } from './linear/tasks.ts';
export { cosineSpace, itemSpace, userSpace, type CosineSpace } from './similarity/cosine-space.ts';
export {
  invert,
  ownRows,
  selectRows,
  topAsRows,
  weightedRows,
  type WeightedRows,
} from './similarity/weighted-rows.ts';
export { loadAnalyzer, type Analyzer } from './text/analyzer.ts';
export { buildTextIndex, type TextIndex } from './text/bm25.ts';
export { embeddedIndex, type ContentIndex } from './text/content-index.ts';
export { moreLikeThisSchema, type MoreLikeThisOptions } from './text/content-options.ts';
export { countTerms, type Corpus, type TermCounts, type TextField } from './text/corpus.ts';
export { moreLikeThis, type ContentSearch } from './text/more-like-this.ts';
export { textSpace } from './text/text-space.ts';
export * from './stages/index.ts';
export type { ServerOptions } from './text/search-server.ts';
export { ServerIndex } from './text/server-index.ts';
export { DenseNeighbours } from './similarity/dense-neighbours.ts';
export { BucketedRandomProjectionLSH, MinHashLSH, type LSHOptions } from './similarity/lsh.ts';
export type { LSHModel, LSHRow, NearRow, SimilarityJoin } from './similarity/lsh-model.ts';
export { findNeighbours, type Approximation, type Neighbourhood } from './similarity/neighbours.ts';
export { SparseNeighbours } from './similarity/sparse-neighbours.ts';
export { similarityTasks } from './similarity/tasks.ts';
export { championLists, dimsum } from './similarity/thinning.ts';
export { readCorpus, type ItemText } from './text/read-corpus.ts';
