export { ClusterExecutor } from './driver/cluster-executor.ts';
export { LocalCluster } from './local-cluster.ts';
export { parseMasterAddress, withFallbacks } from './redis/master-address.ts';

export { startRedis, type ThrowawayRedis } from './redis/throwaway-redis.ts';
export { type ClusterStatus, readClusterStatus, type ShardStatus, type WorkerStatus } from './status.ts';
export { serveAsWorker } from './worker/serve.ts';
export { startWorker, type WorkerOptions } from './worker/worker.ts';
