export { booleanSql, parseBoolean } from './frame/booleans.ts';
export type { Cell, SparseVector } from './frame/cells.ts';
export {
  takeRows,
  type ColumnKind,
  type FrameColumn,
  type ListColumn,
  type TextColumn,
} from './frame/columns.ts';
export { checkSource, Frame } from './frame/frame.ts';
export { readTable, type FrameReadOptions } from './frame/read-table.ts';
export type { FeatureBlock, TrainingBlock } from './linear/blocks.ts';
export { curveAreas, type CurveAreas } from './linear/curve-areas.ts';
export { marginsOf, type LinearModel } from './linear/log-loss.ts';
export { fitLogistic } from './linear/logistic.ts';
export { logisticSchema } from './linear/params.ts';
export { linearTasks } from './linear/tasks.ts';
export {
  CountVectorizer,
  CountVectorizerModel,
  type CountVectorizerParams,
} from './stages/count-vectorizer.ts';
export { HashingTF, type HashingTFParams } from './stages/hashing-tf.ts';
export { Imputer, ImputerModel, type ImputerParams } from './stages/imputer.ts';
export { loadStage, registerStage } from './stages/load-stage.ts';
export {
  LogisticRegression,
  LogisticRegressionModel,
  type FeatureWeight,
  type LogisticRegressionParams,
} from './stages/logistic-regression.ts';
export { OneHotEncoder, OneHotEncoderModel, type OneHotEncoderParams } from './stages/one-hot-encoder.ts';
export { Pipeline, PipelineModel } from './stages/pipeline.ts';
export {
  RareCategoryBinner,
  RareCategoryBinnerModel,
  type RareCategoryBinnerParams,
} from './stages/rare-category-binner.ts';
export { RegexTokenizer, type RegexTokenizerParams } from './stages/regex-tokenizer.ts';
export { SQLTransformer, type SQLTransformerParams } from './stages/sql-transformer.ts';
export { Transformer, type Estimator, type Stage, type StageOptions } from './stages/stage.ts';
export type { SaveStageOptions } from './stages/stage-file.ts';
export { StandardScaler, StandardScalerModel, type StandardScalerParams } from './stages/standard-scaler.ts';
export { StopWordsRemover, type StopWordsRemoverParams } from './stages/stop-words-remover.ts';
export {
  IndexToString,
  StringIndexer,
  StringIndexerModel,
  type IndexToStringParams,
  type StringIndexerParams,
} from './stages/string-indexer.ts';
export { VectorAssembler, type VectorAssemblerParams } from './stages/vector-assembler.ts';
export { Word2Vec, Word2VecModel, type Synonym, type Word2VecParams } from './stages/word2vec.ts';
