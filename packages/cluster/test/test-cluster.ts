import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BulkClient, Topology } from '@halfstep/redis';
import { expect, onTestFinished } from 'vitest';
import { ClusterExecutor, startRedis, startWorker } from '../src/index.ts';
import { ClusterKeys } from '../src/redis/keys.ts';
import { parseMasterAddress } from '../src/redis/master-address.ts';

export const version = '1.0.0';
export const threadEntry = new URL('./thread-entry.js', import.meta.url);
export const until = (read) => expect.poll(read, { timeout: 60_000, interval: 20 });
export const task = (kind, rest = {}) => ({
  kind,
  params: null,
  stage: 'test',
  block: 0,
  blocks: {},
  ...rest,
});

/** A task that runs until `release` is called. */
export function heldTask(block = 0) {
  const file = join(tmpdir(), `halfstep-hold-${randomUUID()}`);
  onTestFinished(() => rmSync(file, { force: true }));
  return { held: task('hold', { params: file, block }), release: () => writeFileSync(file, '') };
}

/** A Redis, with workers and sessions in this process, that all end with the test. */
export async function testCluster(redisOptions = {}, query = '') {
  const redis = await startRedis(redisOptions);
  const master = redis.url + query;
  onTestFinished(() => redis.stop());
  const topology = await Topology.open(parseMasterAddress(master));
  const client = topology.connect();
  onTestFinished(() => topology.close());
  return {
    redis,
    master,
    client,
    chunkHome() {
      const home = {
        client: new BulkClient(topology),
        keys: new ClusterKeys(topology),
        job: 'job',
        ttlMs: 60_000,
      };
      onTestFinished(() => home.client.close());
      return home;
    },
    async addWorker(options = {}) {
      const defaults = {
        master,
        version,
        cores: 1,
        memory: '300m',
        threadEntry,
        kernel: 'test',
        logLevel: 'silent',
      };
      const worker = await startWorker({ ...defaults, ...options });
      onTestFinished(() => worker.stop());
      return worker;
    },
    async open({ name = 'job', ...options } = {}) {
      const executor = new ClusterExecutor({ master, version, threadEntry, ...options });
      onTestFinished(() => executor.close());
      const events = [];
      const session = await executor.open({ name, onEvent: (event) => events.push(event) });
      const of = (type) => events.filter((event) => event.type === type);
      return { session, of, waiting: () => of('waiting').at(-1)?.message };
    },
  };
}
