export { runBatches, type Batches } from './batches.ts';
export { BlockLostError } from './block-lost.ts';
export type * from './contracts.ts';
export { LocalExecutor } from './local-executor.ts';
export { allFinished, inOrder } from './scheduling.ts';
export { serveTasks } from './serve-tasks.ts';
export {
  matrixMemory,
  type MatrixMemory,
  machineBytes,
  partOf,
  sharedArray,
  toShared,
} from './shared-memory.ts';
export { LossBudget, StoredKeys } from './stored-keys.ts';
export { describeFailure, reviveFailure } from './task-failure.ts';
export { ThreadPool } from './thread-pool.ts';
