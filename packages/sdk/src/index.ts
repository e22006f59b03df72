export { ALS, type ALSOptions, type FitOptions } from './als.ts';
export { ALSModel } from './als-model.ts';
export type { RecommendOptions, SimilarOptions } from './lists.ts';
export type { ComputeOptions, Id, LimitOptions, RunOptions, SourceOptions } from './options.ts';
export type {
  FactorRow,
  ItemRecommendations,
  Neighbour,
  Prediction,
  RecommendedItem,
  RecommendedUser,
  UserRecommendations,
} from './results.ts';
export { inspect, type InspectOptions } from './inspect.ts';
export { sql, type SqlOptions } from './sql.ts';
export { submit, type SubmitOptions } from './submit.ts';
export { activeKernel, version } from './version.ts';

export type { Published, Source } from '@halfstep/tables';
export { HalfstepError, InputError } from '@halfstep/errors';
export {
  rankingMetric,
  ratingMetric,
  type Difference,
  type Evaluation,
  type Interval,
  type Scorecard,
  type Segment,
  type OwnMetrics,
  type RankedList,
} from '@halfstep/evaluation';
export {
  BucketedRandomProjectionLSH,
  MinHashLSH,
  type Approximation,
  type LSHModel,
  type LSHOptions,
  type LSHRow,
  type NearRow,
  type SimilarityJoin,
} from '@halfstep/search';
export type { Contribution, Explanation, ItemFilter, ItemText } from '@halfstep/serving';
export type { Inspection } from '@halfstep/explore';
export type { JobEvent, JobSettings, RankerReport, RunRecord } from '@halfstep/pipeline';

export type { CandidateSource, SourceData, SourceSearch, UserBatch, Wanted } from '@halfstep/ranker';
export {
  CountVectorizer,
  CountVectorizerModel,
  curveAreas,
  Frame,
  HashingTF,
  Imputer,
  ImputerModel,
  IndexToString,
  loadStage,
  LogisticRegression,
  LogisticRegressionModel,
  OneHotEncoder,
  OneHotEncoderModel,
  Pipeline,
  PipelineModel,
  RareCategoryBinner,
  RareCategoryBinnerModel,
  RegexTokenizer,
  registerStage,
  SQLTransformer,
  StandardScaler,
  StandardScalerModel,
  StopWordsRemover,
  StringIndexer,
  StringIndexerModel,
  Transformer,
  VectorAssembler,
  Word2Vec,
  Word2VecModel,
} from '@halfstep/features';
export type {
  Cell,
  ColumnKind,
  CountVectorizerParams,
  CurveAreas,
  Estimator,
  FeatureWeight,
  FrameColumn,
  FrameReadOptions,
  HashingTFParams,
  ImputerParams,
  IndexToStringParams,
  LogisticRegressionParams,
  OneHotEncoderParams,
  RareCategoryBinnerParams,
  RegexTokenizerParams,
  SaveStageOptions,
  SparseVector,
  SQLTransformerParams,
  Stage,
  StageOptions,
  StandardScalerParams,
  StopWordsRemoverParams,
  StringIndexerParams,
  Synonym,
  VectorAssemblerParams,
  Word2VecParams,
} from '@halfstep/features';
