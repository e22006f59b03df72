export { checkJob } from './job/check-job.ts';
export { checkSettings, dottedName, type NameOf } from './job/check-settings.ts';
export { columnFields, fileFields, labelColumnFields, mysqlFields, tableFields } from './job/fields.ts';
export {
  jobNameOfFile,
  MAX_JOB_BYTES,
  parseJob,
  parseJobKey,
  readJobText,
  type JobText,
} from './job/job-file.ts';
export {
  evaluateFields,
  interactionOptionsSchema,
  jobName,
  jobSchema,
  type Job,
  type JobSettings,
} from './job/job-schema.ts';
export { settingFromText } from './job/job-text.ts';
export { formsOf, jobJsonSchema, keysOf, nodeAt, type SchemaNode } from './job/json-schema.ts';
export { timeAfter } from './job/schedule.ts';
export { abandonRun, neverStarted, unstartedRecord } from './run/abandon.ts';
export { dryRun, type Estimate } from './run/dry-run.ts';
export type { JobEvent, RunFailure, StageName } from './run/events.ts';
export { checkName, Home, isRunId, namesIn, newRunId } from './run/home.ts';
export type { RankerReport } from './run/fit-ranker.ts';
export type { Extensions } from './run/ranker-inputs.ts';
export { loadWarnings } from './run/inputs.ts';
export { inputsOf } from './run/job-inputs.ts';
export { isKillRequested, killedError, requestKill, SUSPENDED } from './run/kill.ts';
export { checkReach } from './run/reach.ts';
export type { RunRecord, StageRecord } from './run/record.ts';
export { readRunRecord } from './run/run-files.ts';
export { failureOf, runJob, type Finished, type RunOptions } from './run/run-job.ts';
export { explain, type Contribution, type Explanation } from './serving/explain.ts';
export { recommendForHistory, trainingHistory, type HistoryEntry } from './serving/history.ts';
export { findRow, requireRow } from './serving/lookup.ts';
export {
  recommendForAllUsers,
  recommendForItems,
  recommendForUsers,
  type ListOptions,
} from './serving/recommend.ts';
export { Recommender } from './serving/recommender.ts';
export { collectRows, resultRows, tableOfRows, type Cell } from './serving/result-rows.ts';
export {
  evaluateModel,
  metricWarnings,
  overlapWarnings,
  predict,
  readRowsFor,
} from './serving/score-source.ts';
export { findSimilar, SIMILAR_BY, type Similarity } from './serving/similar.ts';
export { exportSparkModel, importSparkModel } from './serving/spark-exchange.ts';
export { inspect, type Inspection } from './explore/inspect.ts';
export { modelTables } from './explore/model-tables.ts';
export { StoredFormat } from './run/stored.ts';
export { jobTextSchema } from './versions/kept-job.ts';
export { tryLock, type Unlock } from './versions/lock.ts';
export { promote } from './versions/promote.ts';
export { VersionStore } from './versions/version-store.ts';
