export { IdDictionary, compareIds } from './id-dictionary.ts';
export type { EncodedInteractions, Interactions } from './interactions.ts';
export { Workspace, type WorkspaceOptions } from './workspace.ts';
export type {
  ArrowTable,
  BadRow,
  Detected,
  ReadOptions,
  Source,
  SourceColumn,
  SourceTable,
} from './source-table.ts';
export { type DemoFiles, type DemoOptions, writeDemoData } from './demo/write-demo-data.ts';
export { SeededRandom } from './seeded-random.ts';
export { encodeResult, type EncodeOptions, type TextFormat } from './sinks/encode-result.ts';
export { checkDestination, publish, type Published } from './sinks/publish.ts';
export type {
  ResultBatch,
  ResultColumn,
  ResultShape,
  ResultTable,
  ResultValues,
} from './sinks/result-table.ts';
export { checkFolderSpares, checkSinksSpare, type NamedInputs } from './sinks/spare-inputs.ts';
export type { PublishOptions } from './sinks/sink.ts';
export { type Cleaned, cleanHeldOut, cleanInteractions } from './clean/clean-interactions.ts';
export type { CleanOptions, CleanStep } from './clean/clean-options.ts';
export { matchIds } from './clean/match-ids.ts';
export { type Folds, kFolds } from './split/k-folds.ts';
export {
  SPLIT_METHODS,
  type Split,
  type SplitOptions,
  splitInteractions,
} from './split/split-interactions.ts';
export { encodeInteractions } from './encode-interactions.ts';
export { findColumn } from './load/choose-columns.ts';
export { idSql } from './load/id-sql.ts';
export { loadInteractions, type LoadOptions, type LoadedInteractions } from './load/load-interactions.ts';
export { type LoadedEncoded, loadEncodedInteractions } from './load/load-encoded.ts';
export type { LoadReport } from './load/load-report.ts';
export type { MysqlOptions } from './mysql/options.ts';
export { isServerUrl } from './server-url.ts';
export { chooseIdColumn } from './load/id-column.ts';
export { type IdListOptions, readIdList } from './load/id-list.ts';
export { type LabelMatch, type Labels, labelsFor, matchLabels } from './load/labels.ts';
export { type LabelOptions, type LabelReport, loadLabels } from './load/load-labels.ts';
export { type ColumnProfile } from './profile/profile-column.ts';
export { type TableProfile, profileTable } from './profile/profile-table.ts';
export type { DegreeSummary } from './profile/degrees.ts';
export type { NumberSummary } from './profile/number-summary.ts';
export { type InteractionSummary, summariseInteractions } from './profile/summarise-interactions.ts';
export { openTable, withTable } from './read/open-table.ts';
export { readSparkModel } from './spark-model/read-spark-model.ts';
export type { SparkFactors, SparkModel } from './spark-model/spark-model.ts';
export { writeSparkModel } from './spark-model/write-spark-model.ts';
export { asidePath, writeStaged } from './staged-folder.ts';
export { detectDecimal, numberSql } from './load/rating-sql.ts';
export { checkTimeFormat, detectTimeFormat, timeSql, UNREADABLE_TIME } from './load/time-sql.ts';
export { avalanche, murmur3 } from './murmur.ts';
export { StagedFile } from './sinks/staged-file.ts';
export { sqlName, sqlString } from './sql-text.ts';
export { localPathsOfMysqlUrl } from './mysql/address.ts';
export { findFiles } from './read/source-files.ts';
export { claimStream, isOwnStream } from './read/streams.ts';
export { expectedColumnsOf, loadOpenedInteractions } from './load/load-interactions.ts';
export type { QueryResult } from './query/query-result.ts';
export { type LazyTable, type SqlOptions, SqlSession } from './query/sql-session.ts';
export { filesReadBy } from './query/named-files.ts';
export { splitStatements, statementsOf } from './query/statements.ts';
export { tableWarnings } from './read/table-warnings.ts';
