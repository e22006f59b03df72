import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { JobEvent, RunRecord } from '../../pipeline/src/index.ts';
import { digestOf } from '../memory/figures.mts';
import { waitUntil } from './host.mts';
import type { Network } from './network.mts';
import { formCluster, RedisNode } from './redis-node.mts';
import { paced, type Measurement } from './scale-model.mts';

export interface HalfstepFit {
  /** The root of the build to measure. */
  readonly root: string;
  readonly file: string;
  readonly flags: readonly string[];
  readonly workerCount: number;
  readonly shardCount: number;
}

export async function measureHalfstep(
  network: Network,
  { root, file, flags, workerCount, shardCount }: HalfstepFit,
): Promise<Measurement> {
  const driver = network.addHost('driver');
  const nodes = Array.from(
    { length: shardCount },
    (_, index) =>
      new RedisNode(network.addHost(`redis${index}`), shardCount > 1 ? ['--cluster-enabled', 'yes'] : []),
  );
  await Promise.all(nodes.map((node) => node.start()));
  if (shardCount > 1) await formCluster(nodes);

  const halfstep = (...args: string[]): string[] => [
    ...[process.execPath, join(root, 'bin/halfstep.js'), ...args],
    ...['--master', nodes[0].url, '--home', 'home'],
  ];
  const workers = Array.from({ length: workerCount }, (_, index) =>
    network.addHost(`worker${index}`).start(halfstep('worker', '--cores', '1', '--memory', '2g', '--quiet')),
  );
  await waitUntil(`${workerCount} workers have joined`, async () => {
    await workers.find(({ running }) => !running)?.succeeds();
    const status = await driver.ask(halfstep('status', '--format', 'json'));
    return status.split('"kernel"').length > workerCount;
  });

  const train = halfstep('train', file, '--out', 'model', '--format', 'json', '--quiet', ...flags);
  const fit = await paced(
    workers.map(({ pid }) => pid),
    () => driver.start(train).succeeds(),
  );
  const { id }: RunRecord = JSON.parse(fit.result);
  const iterations = readFileSync(join(driver.folder, 'home/runs', id, 'events.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line): JobEvent => JSON.parse(line))
    .filter((event) => event.type === 'iteration');
  return {
    ...fit,
    result: iterations,
    steady: iterations.slice(1),
    driver,
    shards: nodes.map(({ host }) => host),
    digest: ['users', 'items'].map((side) => digestOf(join(driver.folder, `model/${side}.arrow`))).join(),
  };
}
