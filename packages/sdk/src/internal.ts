// What the command line and the benchmarks are built from. The installed package does not export it.
export { checkModelDestination } from '@halfstep/als';
export type { ClusterStatus } from '@halfstep/cluster';
export {
  checkDestination,
  checkSinksSpare,
  encodeResult,
  publish,
  readIdList,
  Workspace,
  writeDemoData,
  type LoadReport,
  type NamedInputs,
  type ResultTable,
} from '@halfstep/data';
export {
  filesReadBy,
  splitStatements,
  SqlSession,
  statementsOf,
  type LazyTable,
  type QueryResult,
} from '@halfstep/data';
export * from '@halfstep/errors';
export type { Evaluation } from '@halfstep/evaluation';
export type { ExecutorEvent, Session } from '@halfstep/executor';
export { kernelWarning, packageRoot } from '@halfstep/kernel';
export * from '@halfstep/pipeline';
export { checkRedisMaster, isRedisMaster, readClusterStatus, serveAsWorker } from './cluster.ts';
export { viewsOf } from './display/displayed.ts';
export { inspectionViews } from './display/inspection-views.ts';
export type { View } from './display/view.ts';
export { setDefaults } from './options.ts';
export { checkMaster, resolveMaster, threadEntry, withExecutor, withSession } from './master.ts';
export { activeKernel, version } from './version.ts';
