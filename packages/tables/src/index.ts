export { streamChunks } from './chunk-stream.ts';
export { readRecord } from './connectors/files/csv-record.ts';
export { parquetEncoder } from './connectors/files/parquet-encoder.ts';
export { explainParquetError } from './connectors/files/parquet-table.ts';
export { findFiles } from './connectors/files/source-files.ts';
export { claimStream, isOwnStream, isStdin } from './connectors/files/streams.ts';
export { connectorFor } from './connectors/registry.ts';
export {
  distinctNames,
  isUsualName,
  plainName,
  USUAL_ID_NAMES,
  USUAL_LABEL_NAMES,
  USUAL_NAMES,
  type NameRanks,
  type Role,
  type Side,
} from './read/column-names.ts';
export { SHOWS_DECIMAL } from './read/decimal-mark.ts';
export { openTable, withTable } from './read/open-table.ts';
export { badRowError, MAX_BAD_ROW_EXAMPLES, SKIP_REMEDY } from './read/row-ledger.ts';
export { emptySource, listColumns } from './read/source-errors.ts';
export { tableWarnings } from './read/table-warnings.ts';
export type { BadRow, Detected, ReadOptions, Source, SourceColumn, SourceTable } from './source-table.ts';
export { sqlName, sqlString } from './sql-text.ts';
export { filesReadBy } from './sql/named-files.ts';
export type { QueryResult } from './sql/query-result.ts';
export { SqlSession, type LazyTable } from './sql/sql-session.ts';
export { splitStatements, statementsOf } from './sql/statements.ts';
export { Workspace } from './workspace.ts';
export { encodeResult } from './write/encode-result.ts';
export {
  checkDestination,
  destinationName,
  publish,
  publishTogether,
  readMark,
  type Publication,
  type Published,
} from './write/publish.ts';
export { collectRows, resultRows, tableOfRows, type Cell } from './write/result-rows.ts';
export type { ResultBatch, ResultColumn, ResultTable, ResultValues } from './write/result-table.ts';
export { checkFolderSpares, checkSinksSpare, type NamedInputs } from './write/spare-inputs.ts';
export type { IntendedSwap, SwapJournal, SwapOutcome } from './write/swap-journal.ts';
export { PublishFailure, type DestinationState } from './write/publish-failure.ts';
