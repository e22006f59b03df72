import { waitUntil, type Host, type Program } from './host.mts';

export const PORT = 6379;

/** A Redis server that has a host to itself. */
export class RedisNode {
  readonly host: Host;
  readonly #flags: readonly string[];
  #program: Program | undefined;

  constructor(host: Host, flags: readonly string[]) {
    [this.host, this.#flags] = [host, flags];
  }

  get url(): string {
    return `redis://${this.host.address}:${PORT}`;
  }

  get program(): Program {
    if (!this.#program) throw new Error(`${this.host.name} has not been started.`);
    return this.#program;
  }

  async start(): Promise<void> {
    const open = ['--bind', this.host.address, '--protected-mode', 'no'];
    this.#program = this.host.start(['redis-server', ...open, '--save', '', ...this.#flags]);
    await waitUntil(`${this.host.name} answers`, async () => (await this.ask('PING')) === 'PONG');
  }

  /** Asks from the server's own host, so that nothing crosses its link. */
  ask(...command: string[]): Promise<string> {
    return this.host.ask(['redis-cli', '-h', this.host.address, ...command]);
  }

  /** As `ask`, for a command that must not be refused. */
  async order(...command: string[]): Promise<void> {
    await this.host.start(['redis-cli', '-e', '-h', this.host.address, ...command]).succeeds();
  }
}

/** Makes running servers the shards of one Redis Cluster, with equal shares of its slots. */
export async function formCluster(nodes: readonly RedisNode[]): Promise<void> {
  const addresses = nodes.map(({ host }) => `${host.address}:${PORT}`);
  await nodes[0].host.start(['redis-cli', '--cluster-yes', '--cluster', 'create', ...addresses]).succeeds();
  for (const node of nodes)
    await waitUntil(`${node.host.name} finds the cluster whole`, async () =>
      (await node.ask('CLUSTER', 'INFO')).includes('cluster_state:ok'),
    );
}
