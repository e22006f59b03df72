import { formatBytes, InputError, messageOf } from '@halfstep/errors';
import type { Redis } from 'ioredis';

export interface RedisHealth {
  readonly version: string;
  readonly usedBytes: number;
  /** 0 when there is no limit. */
  readonly maxBytes: number;
  /** Since the server started. */
  readonly receivedBytes: number;
  readonly sentBytes: number;
  /** Over the last second or two. */
  readonly receivedBytesPerSecond: number;
  readonly sentBytesPerSecond: number;
  /** Why no job can run on this server, with the remedy. */
  readonly problem?: string;
}

export async function readHealth(redis: Redis, label: string): Promise<RedisHealth> {
  const info = await redis.info();
  const field = (name: string): string => new RegExp(`^${name}:(.*?)\r?$`, 'm').exec(info)?.[1] ?? '';
  const [version, policy] = [field('redis_version'), field('maxmemory_policy')];
  const maxBytes = Number(field('maxmemory'));
  const problems: [found: boolean, text: string][] = [
    [parseInt(version) < 5, `is version ${version}. Use 6.2 or later`],
    [field('cluster_enabled') === '1', 'is in cluster mode. Use a single server'],
    [field('role') === 'slave', 'is a read-only replica. Use its primary'],
    [
      maxBytes > 0 && policy !== 'noeviction',
      `is set to evict keys (maxmemory-policy ${policy}), which would lose tasks and blocks. Run CONFIG SET maxmemory-policy noeviction`,
    ],
  ];
  const problem = problems.find(([found]) => found)?.[1];
  return {
    version,
    usedBytes: Number(field('used_memory')),
    maxBytes,
    receivedBytes: Number(field('total_net_input_bytes')),
    sentBytes: Number(field('total_net_output_bytes')),
    receivedBytesPerSecond: 1024 * Number(field('instantaneous_input_kbps')),
    sentBytesPerSecond: 1024 * Number(field('instantaneous_output_kbps')),
    problem: problem && `Redis at ${label} ${problem}.`,
  };
}

export async function checkHealth(redis: Redis, label: string): Promise<RedisHealth> {
  const health = await readHealth(redis, label);
  if (health.problem) throw new InputError('REDIS_UNSUITABLE', health.problem);
  return health;
}

export function isFull(error: unknown): boolean {
  return messageOf(error).includes('OOM command not allowed');
}

export function fullMessage(label: string, maxBytes: number, needs = ''): string {
  const limit = maxBytes > 0 ? ` (maxmemory is ${formatBytes(maxBytes)})` : '';
  return `Redis at ${label} is full${limit}. Raise maxmemory, or end other jobs. ${needs}`.trim();
}
