import { readdirSync, truncateSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SeededRandom } from '../../kernel/src/index.ts';
import type { Job } from './chaos-job.mts';
import type { Worker } from './chaos-workers.mts';
import { waitUntil, type Program } from './host.mts';
import type { Network } from './network.mts';
import { isPrimary, startEmpty, type ReplicatedShards, type Shard } from './replicated-shards.mts';

export const LEASE_MS = 1500;
const SLOTS_A_RESHARDING = 4;
const DAMAGE = "if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('SETRANGE', KEYS[1], 900, 'chaos') end";

export interface Scene {
  readonly network: Network;
  readonly redis: ReplicatedShards;
  readonly workers: readonly Worker[];
  readonly job: Job;
  readonly random: SeededRandom;
  /** One that runs. */
  pickWorker(): Worker;
  pickShard(among?: readonly Shard[]): Shard;
}

/** The rest of a fault, which runs while the job goes on. Stopped workers and drivers are started after it. */
export type Aftermath = () => Promise<void>;

/** It gives no aftermath if it found nothing to strike. */
export type Fault = (scene: Scene) => Promise<Aftermath | undefined>;

const NOTHING_MORE: Aftermath = async () => undefined;

/** Some spells end before a lease or a node's time-out does, and some after. */
function forASpell({ random }: Scene, repair: () => unknown): Aftermath {
  const spell = sleep(random.between(LEASE_MS / 4, 2 * LEASE_MS));
  return async () => void (await spell.then(repair));
}

function freeze(scene: Scene, target: Program): Aftermath {
  target.signal('SIGSTOP');
  return forASpell(scene, () => target.signal('SIGCONT'));
}

function stop(workers: readonly Worker[], signal: 'SIGKILL' | 'SIGTERM'): Aftermath {
  for (const worker of workers) worker.stop(signal);
  return NOTHING_MORE;
}

async function killDriver({ job }: Scene): Promise<Aftermath> {
  await job.driver.kill();
  return NOTHING_MORE;
}

async function truncateCheckpoint(scene: Scene): Promise<Aftermath | undefined> {
  const { job } = scene;
  // A driver that runs could replace the checkpoint meanwhile.
  job.driver.signal('SIGSTOP');
  const newest = readdirSync(job.path('home'), { recursive: true, encoding: 'utf8' })
    .filter((path) => /^checkpoints.*\/\d+\/users\.arrow$/.test(path))
    .sort((left, right) => left.localeCompare(right, 'en', { numeric: true }))
    .at(-1);
  if (!newest) return void job.driver.signal('SIGCONT');
  truncateSync(job.path('home', newest), 1000);
  return killDriver(scene);
}

async function spoilRatings(
  scene: Scene,
  commandFor: (key: string) => string[],
): Promise<Aftermath | undefined> {
  // At other times no task will read the blocks that are there.
  if (!['start factors', 'half-steps', 'checkpoints'].includes(scene.job.tracker.stage ?? ''))
    return undefined;
  const found = await scene.redis.find('*:data:*ratings*');
  if (found.length === 0) return undefined;
  const victim = scene.pickShard(found.map(({ shard }) => shard));
  const spoiled = found.filter(({ shard }) => shard === victim);
  await Promise.all(spoiled.map(({ key }) => victim.primary.order(...commandFor(key))));
  // Workers have cached the blocks, so only a new one would notice.
  return stop([scene.pickWorker()], 'SIGTERM');
}

/** Moves the slots of some keys that match. One batch of keys moves at once, and the rest after a spell. */
async function reshard(scene: Scene, pattern: string, count: number): Promise<Aftermath | undefined> {
  const { redis, random } = scene;
  const found = await redis.find(pattern);
  if (found.length === 0) return undefined;
  const byTag = new Map(
    Array.from({ length: count }, () => random.pick(found)).map((each) => [
      /\{.*?\}/.exec(each.key)?.[0],
      each,
    ]),
  );
  const moves = await Promise.all(
    [...byTag.values()].map(({ key, shard }) =>
      redis.beginMove(key, shard, random.pick(redis.shards.filter((other) => other !== shard))),
    ),
  );
  return forASpell(scene, async () => {
    for (const finish of moves) await finish();
  });
}

/** These leave the Redis Cluster as it is, so they can strike while it is dealing with another fault. */
export const CLIENT_FAULTS: Readonly<Record<string, Fault>> = {
  'worker killed': async ({ pickWorker }) => stop([pickWorker()], 'SIGKILL'),
  'worker drained': async ({ pickWorker }) => stop([pickWorker()], 'SIGTERM'),
  'worker frozen': async (scene) => freeze(scene, scene.pickWorker().program as Program),
  'all workers killed': async ({ workers }) => stop(workers, 'SIGKILL'),
  'worker cut off': async (scene) => forASpell(scene, scene.network.cut(scene.pickWorker().host)),
  'worker cut from one shard': async (scene) => {
    const { primary, replica } = scene.pickShard();
    return forASpell(scene, scene.network.cut(scene.pickWorker().host, [primary.host, replica.host]));
  },
  'driver killed': killDriver,
  'driver killed, checkpoint truncated': truncateCheckpoint,
  'driver frozen': async (scene) => freeze(scene, scene.job.driver),
  'driver cut off': async (scene) => forASpell(scene, scene.network.cut(scene.job.host)),
};

export const SHARD_FAULTS: Readonly<Record<string, Fault>> = {
  'shard killed, replica takes over': async ({ pickShard }) => {
    const { primary, replica } = pickShard();
    await primary.program.kill();
    return async () => {
      await waitUntil(`${replica.host.name} has taken over`, () => isPrimary(replica));
      await startEmpty(primary);
    };
  },
  'planned failover': async ({ pickShard }) => {
    const { replica } = pickShard();
    await replica.order('CLUSTER', 'FAILOVER');
    return () => waitUntil(`${replica.host.name} has taken over`, () => isPrimary(replica));
  },
  'shard restarted empty': async ({ pickShard }) => {
    const { primary, replica } = pickShard();
    await Promise.all([primary, replica].map(({ program }) => program.kill()));
    return async () => {
      for (const node of [primary, replica]) await startEmpty(node);
    };
  },
  'shard frozen': async (scene) => freeze(scene, scene.pickShard().primary.program),
  'shard cut off': async (scene) => forASpell(scene, scene.network.cut(scene.pickShard().primary.host)),
  'shard flushed': ({ pickShard }) =>
    pickShard()
      .primary.order('FLUSHALL')
      .then(() => NOTHING_MORE),
  'shard drops its connections': ({ pickShard }) =>
    pickShard()
      .primary.order('CLIENT', 'KILL', 'TYPE', 'normal')
      .then(() => NOTHING_MORE),
  'shard full': async (scene) => {
    const { primary } = scene.pickShard();
    const limit = (size: string): Promise<void> => primary.order('CONFIG', 'SET', 'maxmemory', size);
    await limit('1mb');
    return forASpell(scene, () => limit('0'));
  },
  'data slots resharded': (scene) => reshard(scene, '*:data:*', SLOTS_A_RESHARDING),
  'control slot resharded': (scene) => reshard(scene, 'halfstep:{halfstep}:*', 1),
  'blocks corrupted': (scene) => spoilRatings(scene, (key) => ['EVAL', DAMAGE, '1', key]),
  'blocks deleted': (scene) => spoilRatings(scene, (key) => ['DEL', key]),
};
