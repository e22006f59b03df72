// The API's types, for the status page. The server signs a browser in before it serves the page, with a cookie
// that requests then carry by themselves; after a 401, reloading the page shows the sign-in form.
export type { ClusterStatus, ShardStatus, WorkerStatus } from '@halfstep/cluster';
export type { RunRecord, StageRecord } from '@halfstep/pipeline';
export type { Difference, Evaluation, Interval, Scorecard } from './scores.ts';
export type { ClusterView, ServiceInfo } from './cluster.ts';
export type { JobDetail, JobPage, JobState, JobSummary, LogLine, LogPage, Timeline } from './jobs.ts';
export type { ModelChange, ModelVersion, ModelView } from './models.ts';
export type { Failure, InputOf, LiveEvents, OutputOf, RouteName, Routes } from './routes.ts';
export type { ScheduleView } from './schedules.ts';
export type { Explanation, RankedList, UserHistory, UserMatches } from './serving.ts';
