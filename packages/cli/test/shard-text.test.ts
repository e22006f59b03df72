import { expect, onTestFinished, test } from 'vitest';
import { startRedis } from '../../cluster/src/index.ts';
import { describeCluster } from '../src/text/cluster-text.ts';
import { useCli } from './cli.ts';
import { SHARD_PROBLEM, SHARDED_STATUS } from './shards.ts';

const { succeed } = useCli();

test("status gives each shard's memory, traffic and problem, and no zeros for what is unknown", () => {
  const [, table, problems] = describeCluster({ ...SHARDED_STATUS, problems: [] }).split('\n\n');
  const traffic = ['12 MB/s (500 MB)', '25 MB/s (700 MB)', '7.0.15'];
  expect(table.split('\n').map((line) => line.split(/ {2,}/))).toEqual([
    ['shard', 'state', 'memory', 'in (total)', 'out (total)', 'version'],
    ['10.0.0.1:6379', 'up', '300 MB of 900 MB', ...traffic],
    ['10.0.0.2:6379', 'up', '300 MB', ...traffic],
    ['10.0.0.3:6379', 'unusable'],
    [SHARDED_STATUS.shards[3].address, 'up'],
  ]);
  expect(problems).toBe(SHARD_PROBLEM);
  // What the command has given as a warning is not repeated.
  expect(describeCluster(SHARDED_STATUS)).not.toContain(SHARD_PROBLEM);
  const redis = { version: '', usedBytes: 0, maxBytes: 0 };
  expect(describeCluster({ ...SHARDED_STATUS, redis })).toContain('6379: Redis gives no figures;');
});

test('a single Redis is one shard', async () => {
  const redis = await startRedis({ config: { maxmemory: '64mb' } });
  onTestFinished(() => redis.stop());
  const { stdout } = await succeed('status', '--master', redis.url, '--format', 'table');
  expect(stdout).toMatch(new RegExp(`^127.0.0.1:${redis.port} +up .* of 64 MB .*/s .*/s `, 'm'));
});
