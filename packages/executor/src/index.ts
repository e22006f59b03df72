export { inputOf, runBatches, runWithBlocks, type Batches } from './batches.ts';
export { BlockLostError } from './block-lost.ts';
export { bytesOfBlock, inSharedMemory, mapValues } from './blocks.ts';
export type * from './contracts.ts';
export type { HeldBlock } from './local/held-block.ts';
export type { HeldMatrix } from './local/held-matrix.ts';
export { LocalExecutor, sessionOnThisThread } from './local/local-executor.ts';
export { LocalRunner } from './local/local-runner.ts';
export { LocalStore, sessionClosed } from './local/local-store.ts';
export { serveTasks } from './local/serve-tasks.ts';
export { ThreadPool } from './local/thread-pool.ts';
export { bytesWanted, partLength, rowCountOf } from './matrices.ts';
export { allFinished, inOrder } from './scheduling.ts';
export {
  joinPieces,
  scatter,
  scatterBytes,
  shuffleTasks,
  type KeyedRows,
  type ScatterParams,
} from './shuffle/scatter.ts';
export { mergeGroups, packRuns, shuffle, shuffleTaskRows, type ShuffleSource } from './shuffle/shuffle.ts';
export { LossBudget, StoredKeys } from './stored-keys.ts';
export { describeFailure, reviveFailure } from './task-failure.ts';
