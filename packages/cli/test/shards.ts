import type { ClusterStatus, ShardStatus } from '../../cluster/src/index.ts';

const MB = 2 ** 20;
const NO_FIGURES = {
  ...{ version: '', usedBytes: 0, maxBytes: 0 },
  ...{ receivedBytes: 0, sentBytes: 0, receivedBytesPerSecond: 0, sentBytesPerSecond: 0 },
};
const FIGURES = {
  ...{ version: '7.0.15', usedBytes: 300 * MB, maxBytes: 900 * MB },
  ...{ receivedBytes: 500 * MB, sentBytes: 700 * MB },
  ...{ receivedBytesPerSecond: 12 * MB, sentBytesPerSecond: 25 * MB },
};

export const SHARD_PROBLEM = 'The shard at 10.0.0.3:6379 does not answer. Start it, or promote its replica.';

const shards: ShardStatus[] = [
  { address: '10.0.0.1:6379', ...FIGURES },
  { address: '10.0.0.2:6379', ...FIGURES, maxBytes: 0 },
  { address: '10.0.0.3:6379', ...NO_FIGURES, problem: SHARD_PROBLEM },
  { address: 'recommender-0004-001.recommender.a1b2c3.cache.example.com:6379', ...NO_FIGURES },
];

/** A shard of each kind: with a limit, with none, down, and one whose account may not run INFO. */
export const SHARDED_STATUS: ClusterStatus = {
  master: 'redis://10.0.0.1:6379',
  redis: { version: '7.0.15', usedBytes: 600 * MB, maxBytes: 0, problem: SHARD_PROBLEM },
  ...{ shards, workers: [], jobs: [], queueDepth: 0, problems: [SHARD_PROBLEM] },
};
