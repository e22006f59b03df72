export { dryRun, type Estimate } from './dry-run.ts';
export { checkJob } from './job/check-job.ts';
export { columnFields, fileFields, labelColumnFields, mysqlFields, tableFields } from './job/fields.ts';
export {
  jobNameOfFile,
  MAX_JOB_BYTES,
  parseJob,
  parseJobKey,
  readJobText,
  type JobText,
} from './job/job-file.ts';
export { inputsOf } from './job/job-inputs.ts';
export {
  evaluateFields,
  interactionOptionsSchema,
  jobJsonSchema,
  jobName,
  jobSchema,
  type Job,
  type JobSettings,
} from './job/job-schema.ts';
export { settingFromText } from './job/job-text.ts';
export { timeAfter } from './job/schedule.ts';
export { checkReach } from './reach.ts';
export { abandonRun, neverStarted, unstartedRecord } from './records/abandon.ts';
export type { JobEvent, RunFailure } from './records/events.ts';
export { failureOf } from './records/failure.ts';
export { checkName, Home, isRunId, namesIn, newRunId } from './records/home.ts';
export { differenceSchema, intervalSchema } from './records/interval-schema.ts';
export { isKillRequested, killedError, requestKill, SUSPENDED } from './records/kill.ts';
export { logFilter } from './records/meter.ts';
export { addTo, outcomeAfterDeath } from './records/outcome.ts';
export { progressOf, stepOf, type StepProgress } from './records/progress.ts';
export type { RankerReport } from './records/ranker-report.ts';
export type { RunRecord, StageRecord } from './records/record.ts';
export { describeRelease, type ReleaseState } from './records/release-state.ts';
export { readRunRecord, writeEndedRun } from './records/run-files.ts';
export { runJob, type Finished, type RunOptions } from './run-job.ts';
export { cleanOptionsOf, idleBlockWarnings } from './stages/cleaning.ts';
export { loadWarnings } from './stages/inputs.ts';
export type { Extensions } from './stages/run.ts';
export { jobTextSchema } from './versions/kept-job.ts';
export { lookAt, settledRecord } from './versions/look.ts';
export { promote, rollbackTarget, type PromoteOptions, type Promotion } from './versions/promote.ts';
export { stateOf, type Standing } from './versions/standing.ts';
export { compareVersions } from './versions/compare-versions.ts';
export { VersionStore, wasRejected } from './versions/version-store.ts';
export { liveOf, loadLive, openModel, refreshedFolder, type Live } from './versions/live-model.ts';
export { refreshCatalogue } from './versions/refresh.ts';
