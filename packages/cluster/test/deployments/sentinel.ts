import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Deployment } from './deployment.ts';
import { askAt, freePort, type Server, startPair, waitFor } from './server.ts';

export const SENTINEL_NAME = 'main';

/** A primary and its replica, watched by one Sentinel. Its address ends in `?sentinel=NAME`. */
export class Sentinel extends Deployment {
  readonly #folder = mkdtempSync(join(tmpdir(), 'halfstep-sentinel-'));
  readonly #child;
  readonly #closed;
  #log = '';

  /** The password is that of the two servers. The Sentinel itself has none, as is common. */
  static async start({ password }: { password?: string } = {}): Promise<Sentinel> {
    const sentinel = new Sentinel(await startPair({ password }), await freePort(), password);
    await waitFor('the Sentinel to start', () => sentinel.#log.includes('+monitor'));
    await waitFor('the Sentinel to find the replica', () =>
      /master-link-status\nok/.test(sentinel.#ask('REPLICAS')),
    );
    return sentinel;
  }

  private constructor(servers: Server[], port: number, password: string | undefined) {
    super(`${servers[0].url.replace(/\d+$/, `${port}`)}?sentinel=${SENTINEL_NAME}`, servers);
    const settings = [
      'bind 127.0.0.1',
      `port ${port}`,
      `unixsocket ${join(this.#folder, 'socket')}`,
      `sentinel monitor ${SENTINEL_NAME} 127.0.0.1 ${servers[0].port} 1`,
      `sentinel down-after-milliseconds ${SENTINEL_NAME} 1000`,
      `sentinel failover-timeout ${SENTINEL_NAME} 5000`,
      ...(password ? [`sentinel auth-pass ${SENTINEL_NAME} ${password}`] : []),
    ];
    writeFileSync(join(this.#folder, 'sentinel.conf'), `${settings.join('\n')}\n`);
    // A Sentinel needs a file of settings, which `startRedis` cannot pass.
    this.#child = spawn('redis-server', ['sentinel.conf', '--sentinel'], { cwd: this.#folder });
    this.#child.stdout.on('data', (text) => (this.#log += text));
    this.#closed = once(this.#child, 'close');
  }

  /** The port of the server that the Sentinel gives out. */
  get primaryPort(): number {
    return Number(this.#ask('GET-MASTER-ADDR-BY-NAME').split('\n')[1]);
  }

  /** Resolves once the Sentinel names the other server. The old primary takes writes for some seconds more. */
  async failOver(): Promise<void> {
    const old = this.primaryPort;
    const answer = this.#ask('FAILOVER');
    if (answer !== 'OK') throw new Error(answer);
    await waitFor('the Sentinel to name the replica', () => this.primaryPort !== old);
  }

  override async stop(): Promise<void> {
    this.#child.kill('SIGKILL');
    await Promise.all([this.#closed, super.stop()]);
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #ask(question: string): string {
    return askAt(join(this.#folder, 'socket'), undefined, ['SENTINEL', question, SENTINEL_NAME]);
  }
}
