import { Deployment } from './deployment.ts';
import { freePort, replicating, type Server, type ServerOptions, startServer, waitFor } from './server.ts';

const SLOTS = 16_384;

export interface ShardedOptions extends ServerOptions {
  readonly shards?: number;
  /** Gives each shard one replica. */
  readonly replicas?: boolean;
}

/** A Redis Cluster. Its address is that of the first shard's primary. */
export class Sharded extends Deployment {
  static async start({ shards = 3, replicas = false, ...options }: ShardedOptions = {}): Promise<Sharded> {
    const busPorts = await Promise.all(Array.from({ length: replicas ? 2 * shards : shards }, freePort));
    const config = {
      'cluster-enabled': 'yes',
      'cluster-node-timeout': '1000',
      'cluster-replica-validity-factor': '0',
      'cluster-allow-replica-migration': 'no',
      ...options.config,
    };
    const servers = await Promise.all(
      busPorts.map((port) => startServer({ ...options, config: { ...config, 'cluster-port': `${port}` } })),
    );
    const cluster = new Sharded(servers[0].url, servers);
    const firstSlot = (shard) => Math.round((shard * SLOTS) / shards);
    for (const [at, server] of servers.entries()) {
      server.ask('CLUSTER', 'SET-CONFIG-EPOCH', at + 1);
      if (at < shards) server.ask('CLUSTER', 'ADDSLOTSRANGE', firstSlot(at), firstSlot(at + 1) - 1);
      // Each meets all the others, since gossip would take seconds.
      for (let other = 0; other < at; other++)
        server.ask('CLUSTER', 'MEET', '127.0.0.1', servers[other].port, busPorts[other]);
    }
    await Promise.all(
      servers.slice(shards).map(async (replica, shard) => {
        const id = idOf(servers[shard]);
        await waitFor(
          'a replica to meet its primary',
          () => replica.ask('CLUSTER', 'REPLICATE', id) === 'OK',
        );
        await replicating(servers[shard], replica);
      }),
    );
    const knowsAll = (server) => {
      const nodes = server.ask('CLUSTER', 'NODES');
      return (
        nodes.match(/master/g)?.length === shards &&
        (nodes.match(/slave/g)?.length ?? 0) === servers.length - shards
      );
    };
    await waitFor('the nodes to know each other', () => servers.every(knowsAll));
    await cluster.whole();
    return cluster;
  }

  /** Resolves once every running node says that all slots are served. */
  whole(): Promise<void> {
    const agrees = (server) => !server.running || server.ask('CLUSTER', 'INFO').includes('cluster_state:ok');
    return waitFor('the cluster to be whole', () => this.servers.every(agrees));
  }

  slotOf(key: string): number {
    return Number(this.#anyNode().ask('CLUSTER', 'KEYSLOT', key));
  }

  ownerOf(key: string): Server {
    return this.#ownerOfSlot(this.slotOf(key));
  }

  /** Resolves once the primary's replica has all that was written so far, and gives that replica. */
  async replicaOf(primary: Server): Promise<Server> {
    const replica = this.servers.find(
      (each) => each.running && each.info('master_port') === `${primary.port}`,
    )!;
    await replicating(primary, replica);
    return replica;
  }

  /**
   * Moves the keys of the slot that `key` is in, but leaves the slot migrating, so that clients meet ASK.
   * The function that it returns ends the move.
   */
  startMoving(key: string, to: Server): () => void {
    const slot = this.slotOf(key);
    const from = this.#ownerOfSlot(slot);
    const [fromId, toId] = [idOf(from), idOf(to)];
    const order = (server, ...command) => {
      const answer = server.ask(...command);
      if (!/^(OK|NOKEY)$/.test(answer)) throw new Error(`${command.join(' ')}: ${answer}`);
    };
    const login = new URL(this.url).password;
    const moveKeys = () => {
      for (let keys; (keys = from.ask('CLUSTER', 'GETKEYSINSLOT', slot, 1000));) {
        const auth = login ? ['AUTH', decodeURIComponent(login)] : [];
        order(from, 'MIGRATE', '127.0.0.1', to.port, '', 0, 10_000, ...auth, 'KEYS', ...keys.split('\n'));
      }
    };
    order(to, 'CLUSTER', 'SETSLOT', slot, 'IMPORTING', fromId);
    order(from, 'CLUSTER', 'SETSLOT', slot, 'MIGRATING', toId);
    moveKeys();
    return () => {
      moveKeys();
      for (const server of new Set([to, from, ...this.primaries()]))
        order(server, 'CLUSTER', 'SETSLOT', slot, 'NODE', toId);
    };
  }

  #anyNode(): Server {
    return this.servers.find((server) => server.running)!;
  }

  #ownerOfSlot(slot: number): Server {
    const ranges = JSON.parse(this.#anyNode().ask('--json', 'CLUSTER', 'SLOTS'));
    const [, , [, port]] = ranges.find(([first, last]) => first <= slot && slot <= last);
    return this.servers.find((server) => server.port === port)!;
  }
}

const idOf = (server: Server) => server.ask('CLUSTER', 'MYID');
