export { ClusterExecutor, type ClusterOptions } from './driver/cluster-executor.ts';
export { LocalCluster, type LocalClusterOptions } from './local-cluster.ts';
export { parseMasterAddress, type MasterAddress } from './redis/master-address.ts';
export { connectRedis } from './redis/connect.ts';
export { type RedisOptions, startRedis, type ThrowawayRedis } from './redis/throwaway-redis.ts';
export { type ClusterStatus, type JobStatus, readClusterStatus, type WorkerStatus } from './status.ts';
export { serveAsWorker } from './worker/serve.ts';
export { type ClusterWorker, startWorker, type WorkerOptions } from './worker/worker.ts';
