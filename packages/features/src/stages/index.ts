export type { Cell, SparseVector } from '../frame/cells.ts';
export type {
  ColumnKind,
  DenseColumn,
  FrameColumn,
  ListColumn,
  NumberColumn,
  SparseColumn,
  TextColumn,
  VectorColumn,
} from '../frame/columns.ts';
export { checkSource, Frame } from '../frame/frame.ts';
export { readTable, type ColumnKinds, type FrameReadOptions } from '../frame/read-table.ts';
export { writeTable } from '../frame/write-table.ts';
export { CountVectorizer, CountVectorizerModel, type CountVectorizerParams } from './count-vectorizer.ts';
export { HashingTF, type HashingTFParams } from './hashing-tf.ts';
export { Imputer, ImputerModel, type ImputerParams } from './imputer.ts';
export { loadStage, registerStage, unpackStage } from './load-stage.ts';
export {
  LogisticRegression,
  LogisticRegressionModel,
  type FeatureWeight,
  type LogisticRegressionParams,
} from './logistic-regression.ts';
export { OneHotEncoder, OneHotEncoderModel, type OneHotEncoderParams } from './one-hot-encoder.ts';
export { packStage, type PackedStage } from './packed-stage.ts';
export { Pipeline, PipelineModel } from './pipeline.ts';
export {
  RareCategoryBinner,
  RareCategoryBinnerModel,
  type RareCategoryBinnerParams,
} from './rare-category-binner.ts';
export { RegexTokenizer, type RegexTokenizerParams } from './regex-tokenizer.ts';
export { SQLTransformer, type SQLTransformerParams } from './sql-transformer.ts';
export type { SaveStageOptions } from './stage-file.ts';
export { Transformer, type Estimator, type Stage, type StageOptions } from './stage.ts';
export { StandardScaler, StandardScalerModel, type StandardScalerParams } from './standard-scaler.ts';
export { StopWordsRemover, type StopWordsRemoverParams } from './stop-words-remover.ts';
export {
  IndexToString,
  StringIndexer,
  StringIndexerModel,
  type IndexToStringParams,
  type StringIndexerParams,
} from './string-indexer.ts';
export { VectorAssembler, type VectorAssemblerParams } from './vector-assembler.ts';
export { Word2Vec, Word2VecModel, type Synonym, type Word2VecParams } from './word2vec.ts';
