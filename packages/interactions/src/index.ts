export { cleanHeldOut, cleanInteractions, type Cleaned } from './clean/clean-interactions.ts';
export { parseHalfLife, type CleanOptions, type CleanStep } from './clean/clean-options.ts';
export { changesRatings } from './clean/rating-transforms.ts';
export { countRows, DerivedTables } from './derive/derived-tables.ts';
export { formatInstant, parseInstant } from './derive/instant.ts';
export { estimateTableBytes, rowBytes, tableBytes, type TablePlan } from './derive/table-size.ts';
export { findTimeRange, lastTimeOf } from './derive/time-range.ts';
export { forEachUserSlice } from './derive/user-slices.ts';
export { ChunkWriter, chunksOf, filterInteractions } from './ids/chunks.ts';
export { encodeInteractions } from './ids/encode-interactions.ts';
export { IdDictionary, idOrderSql } from './ids/id-dictionary.ts';
export { IdIndex } from './ids/id-index.ts';
export { matchIds, twinOfId } from './ids/twin-ids.ts';
export type { EncodedInteractions, Interactions } from './interactions.ts';
export { labelsFor, matchLabels, type LabelMatch, type LabelTable } from './labels/label-table.ts';
export { Labels } from './labels/labels.ts';
export { loadLabels, type LabelOptions, type LabelReport } from './labels/load-labels.ts';
export { findColumn } from './load/choose-columns.ts';
export { chooseIdColumn } from './load/id-column.ts';
export { readIdList } from './load/id-list.ts';
export { idSql } from './load/id-sql.ts';
export { loadEncodedInteractions } from './load/load-encoded.ts';
export {
  expectedColumnsOf,
  loadInteractions,
  loadOpenedInteractions,
  type LoadedInteractions,
  type LoadOptions,
} from './load/load-interactions.ts';
export type { LoadReport } from './load/load-report.ts';
export { detectDecimal, numberSql } from './load/rating-sql.ts';
export { looksLikeNumbers, looksLikeTimes, sampledBytes, takeSample } from './load/sample.ts';
export {
  checkTimeFormat,
  detectTimeFormat,
  microsOfNumber,
  NO_VALUE,
  timeSql,
  UNREADABLE_TIME,
} from './load/time-sql.ts';
export { sortTasks } from './sort/merge-task.ts';
export { constantRating, sortRatings, type RatingMatrix } from './sort/sort-ratings.ts';
export { kFolds } from './split/k-folds.ts';
export { SPLIT_METHODS, splitInteractions, type Split } from './split/split-interactions.ts';
