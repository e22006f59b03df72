import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { run } from '../harness/processes.mts';
import { Host } from './host.mts';

/**
 * Reads the names of namespaces until its input ends, and then removes them with their processes. Being a process of
 * its own, it does so even after the benchmark is killed outright.
 */
const TAKE_DOWN = `for name in $(cat); do
  while pids=$(ip netns pids "$name") && [ -n "$pids" ]; do kill -KILL $pids; sleep 0.05; done
  ip netns delete "$name"
done`;

/** No host has this hardware address, so frames that are sent to it vanish. */
const NOBODY = '02:00:00:00:00:00';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

let namespaceCount = 0;

/** Hosts on one switch. All of it is inside network namespaces of its own, and has no route out. */
export class Network {
  readonly hosts: Host[] = [];
  readonly #folder: string;
  readonly #shaping: string | undefined;
  readonly #remover: ChildProcess;
  readonly #switch: string;

  /** `shaping` is a queueing discipline in the words of `tc`, for both directions of every link. */
  static async with<Result>(
    { folder, shaping }: { folder: string; shaping?: string },
    use: (network: Network) => Promise<Result>,
  ): Promise<Result> {
    if (process.getuid?.() !== 0)
      throw new Error('This benchmark makes network namespaces. Run it as root, on Linux with iproute2.');
    const remover = spawn('sh', ['-c', TAKE_DOWN], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] });
    const removed = once(remover, 'exit');
    // The hosts go first, or their processes would write again to the scratch folder that an exit removes.
    const leave = (signal: NodeJS.Signals): void => {
      remover.once('exit', () => process.exit(128 + constants.signals[signal])).stdin.end();
    };
    for (const signal of SIGNALS) process.on(signal, leave);
    try {
      return await use(new Network(folder, shaping, remover));
    } finally {
      remover.stdin.end();
      await removed;
      for (const signal of SIGNALS) process.off(signal, leave);
    }
  }

  private constructor(folder: string, shaping: string | undefined, remover: ChildProcess) {
    [this.#folder, this.#shaping, this.#remover] = [folder, shaping, remover];
    this.#switch = this.#addNamespace('switch');
    configure('ip', this.#switch, 'link add name bridge0 up type bridge');
  }

  addHost(name: string): Host {
    const number = this.hosts.length + 1;
    // This range of addresses is set aside for benchmarks.
    const host = new Host(name, this.#addNamespace(name), `198.18.0.${number}`, this.#folder);
    const { namespace, address } = host;
    const port = `port${number}`;
    configure('ip', this.#switch, `link add name ${port} type veth peer name eth0 netns ${namespace}`);
    configure('ip', this.#switch, `link set ${port} master bridge0 up`);
    configure('ip', namespace, `address add ${address}/24 dev eth0`);
    for (const device of ['lo', 'eth0']) configure('ip', namespace, `link set ${device} up`);
    if (this.#shaping) {
      configure('tc', namespace, `qdisc add dev eth0 root ${this.#shaping}`);
      configure('tc', this.#switch, `qdisc add dev ${port} root ${this.#shaping}`);
    }
    this.hosts.push(host);
    return host;
  }

  /** Drops all that passes between the host and the others, with no error to either side. It returns the repair. */
  cut(host: Host, others = this.hosts.filter((other) => other !== host)): () => void {
    const ways = others.flatMap((other) => [
      [host, other],
      [other, host],
    ]);
    for (const [from, to] of ways)
      configure('ip', from.namespace, `neigh replace ${to.address} dev eth0 lladdr ${NOBODY} nud permanent`);
    return () => {
      for (const [from, to] of ways)
        configure('ip', from.namespace, `neigh flush to ${to.address} nud permanent`);
    };
  }

  #addNamespace(name: string): string {
    const namespace = `halfstep-${process.pid}-${namespaceCount++}-${name}`;
    this.#remover.stdin?.write(`${namespace}\n`);
    run('ip', ['netns', 'add', namespace]);
    return namespace;
  }
}

function configure(tool: 'ip' | 'tc', namespace: string, words: string): void {
  run(tool, ['-n', namespace, ...words.split(' ')]);
}
