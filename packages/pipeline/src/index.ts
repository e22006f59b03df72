export { checkJob } from './job/check-job.ts';
export { checkSettings, dottedName, type NameOf } from './job/check-settings.ts';
export { columnFields, fileFields, labelColumnFields, mysqlFields, tableFields } from './job/fields.ts';
export { jobNameOfFile, parseJob, readJobText, type JobText } from './job/job-file.ts';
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
export { dryRun, type Estimate } from './run/dry-run.ts';
export type { JobEvent, StageName } from './run/events.ts';
export { Home, newRunId } from './run/home.ts';
export { loadWarnings } from './run/inputs.ts';
export type { RunRecord, StageRecord } from './run/record.ts';
export { readRunRecord } from './run/run-files.ts';
export { runJob, type Finished, type RunOptions } from './run/run-job.ts';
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
export { evaluateModel, predict, readRowsFor } from './serving/score-source.ts';
export { findSimilar, SIMILAR_BY, type Similarity } from './serving/similar.ts';
export { exportSparkModel, importSparkModel } from './serving/spark-exchange.ts';
export { inspect, type Inspection } from './inspect.ts';
