import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { waitUntil } from './host.mts';
import type { Network } from './network.mts';
import { formCluster, PORT, RedisNode } from './redis-node.mts';

const FLAGS = Object.entries({
  'cluster-enabled': 'yes',
  'cluster-node-timeout': '1000',
  // The two servers of a shard stay together, and either may always take over.
  'cluster-allow-replica-migration': 'no',
  'cluster-replica-validity-factor': '0',
  'repl-diskless-sync-delay': '0',
  'repl-ping-replica-period': '1',
}).flatMap(([name, value]) => [`--${name}`, value]);
const KEYS_A_MIGRATION = 10;

export interface Shard {
  readonly primary: RedisNode;
  readonly replica: RedisNode;
}

/** A Redis Cluster whose shards have a replica each. */
export class ReplicatedShards {
  /** With the roles that `settle` last found. */
  shards: readonly Shard[];

  static async start(network: Network, count: number): Promise<ReplicatedShards> {
    const shards = Array.from({ length: count }, (_, index) => {
      const [primary, replica] = ['a', 'b'].map(
        (half) => new RedisNode(network.addHost(`redis${index}${half}`), FLAGS),
      );
      return { primary, replica };
    });
    const cluster = new ReplicatedShards(shards);
    await Promise.all(cluster.nodes.map((node) => node.start()));
    await formCluster(shards.map(({ primary }) => primary));
    await Promise.all(shards.map(attachReplica));
    await cluster.settle();
    return cluster;
  }

  private constructor(shards: readonly Shard[]) {
    this.shards = shards;
  }

  get nodes(): RedisNode[] {
    return this.shards.flatMap(({ primary, replica }) => [primary, replica]);
  }

  /** Waits until every server is up and agrees with the others, and every replica follows its primary. */
  async settle(): Promise<void> {
    await waitUntil('the Redis Cluster is whole', async () => {
      const shards = await Promise.all(this.shards.map(withRoles));
      if (!shards.every((shard) => shard !== undefined)) return false;
      this.shards = shards;
      const views = await Promise.all(this.nodes.map((node) => this.#viewOf(node)));
      return views.every((view) => view !== undefined && view === views[0]);
    });
  }

  /** The keys that match, each with its shard. */
  async find(pattern: string): Promise<{ key: string; shard: Shard }[]> {
    const keysOf = async (shard: Shard) =>
      linesOf(await shard.primary.ask('KEYS', pattern))
        .sort()
        .map((key) => ({ key, shard }));
    return (await Promise.all(this.shards.map(keysOf))).flat();
  }

  /** Begins to move a key's slot, as `redis-cli --cluster reshard` would. It returns the rest of the move. */
  async beginMove(
    key: string,
    { primary: from }: Shard,
    { primary: to }: Shard,
  ): Promise<() => Promise<void>> {
    const [slot, fromId, toId] = await Promise.all([
      from.ask('CLUSTER', 'KEYSLOT', key),
      idOf(from),
      idOf(to),
    ]);
    await to.order('CLUSTER', 'SETSLOT', slot, 'IMPORTING', fromId);
    await from.order('CLUSTER', 'SETSLOT', slot, 'MIGRATING', toId);
    const moveSome = async (): Promise<boolean> => {
      const keys = linesOf(await from.ask('CLUSTER', 'GETKEYSINSLOT', slot, String(KEYS_A_MIGRATION)));
      if (keys.length === 0) return false;
      await from.order('MIGRATE', to.host.address, String(PORT), '', '0', '5000', 'REPLACE', 'KEYS', ...keys);
      return true;
    };
    await moveSome();
    return async () => {
      while (await moveSome());
      for (const node of [to, from]) await node.order('CLUSTER', 'SETSLOT', slot, 'NODE', toId);
    };
  }

  /** Which server has which slots and replicas, unless the node sees trouble. */
  async #viewOf(node: RedisNode): Promise<string | undefined> {
    const [info, table] = await Promise.all([node.ask('CLUSTER', 'INFO'), node.ask('CLUSTER', 'NODES')]);
    if (!info.includes('cluster_state:ok') || /fail|handshake|disconnected/.test(table)) return undefined;
    return linesOf(table)
      .map((line) => line.split(' '))
      .map(([id, , , primaryId, , , , , ...slots]) => [id, primaryId, ...slots].join())
      .sort()
      .join('\n');
  }
}

export async function isPrimary(node: RedisNode): Promise<boolean> {
  return (await node.ask('ROLE')).startsWith('master');
}

export async function startEmpty(node: RedisNode): Promise<void> {
  // Even with snapshots off, a replica leaves the one that it was sent.
  rmSync(join(node.host.folder, 'dump.rdb'), { force: true });
  await node.start();
}

async function attachReplica({ primary, replica }: Shard): Promise<void> {
  await replica.order('CLUSTER', 'MEET', primary.host.address, String(PORT));
  const id = await idOf(primary);
  await waitUntil(
    `${replica.host.name} is a replica`,
    async () => (await replica.ask('CLUSTER', 'REPLICATE', id)) === 'OK',
  );
}

async function withRoles(shard: Shard): Promise<Shard | undefined> {
  const [primary, replica] = (await isPrimary(shard.primary))
    ? [shard.primary, shard.replica]
    : [shard.replica, shard.primary];
  const follows = (await replica.ask('INFO', 'replication')).includes('master_link_status:up');
  return follows ? { primary, replica } : undefined;
}

function idOf(node: RedisNode): Promise<string> {
  return node.ask('CLUSTER', 'MYID');
}

function linesOf(text: string): string[] {
  return text.split('\n').filter(Boolean);
}
