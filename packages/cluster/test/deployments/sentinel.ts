import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Deployment } from './deployment.ts';
import { askAt, freePort, startPair, waitFor } from './server.ts';

export const SENTINEL_NAME = 'main';

/** A primary and its replica, watched by one Sentinel. Its address ends in `?sentinel=NAME`. */
export class Sentinel extends Deployment {
  #port = 0;
  #password: string | undefined;
  #stopSentinel = async () => {};

  /** The password is that of the two servers. The Sentinel asks for it too only if `guarded`. */
  static async start({
    password = undefined as string | undefined,
    guarded = false,
  } = {}): Promise<Sentinel> {
    const [servers, port] = await Promise.all([startPair({ password }), freePort()]);
    const folder = mkdtempSync(join(tmpdir(), 'halfstep-sentinel-'));
    const settings = [
      'bind 127.0.0.1',
      `port ${port}`,
      `sentinel monitor ${SENTINEL_NAME} 127.0.0.1 ${servers[0].port} 1`,
      `sentinel down-after-milliseconds ${SENTINEL_NAME} 1000`,
      `sentinel failover-timeout ${SENTINEL_NAME} 5000`,
      ...(password ? [`sentinel auth-pass ${SENTINEL_NAME} ${password}`] : []),
      ...(guarded ? [`requirepass ${password}`] : []),
    ];
    writeFileSync(join(folder, 'sentinel.conf'), `${settings.join('\n')}\n`);
    // A Sentinel needs a file of settings, which `startRedis` cannot pass.
    const child = spawn('redis-server', ['sentinel.conf', '--sentinel'], { cwd: folder });
    const closed = once(child, 'close');
    let log = '';
    child.stdout.on('data', (text) => (log += text));

    const deployment = new Sentinel(
      `${servers[0].url.replace(/\d+$/, `${port}`)}?sentinel=${SENTINEL_NAME}`,
      servers,
    );
    deployment.#port = port;
    deployment.#password = guarded ? password : undefined;
    deployment.#stopSentinel = async () => {
      child.kill('SIGKILL');
      await closed;
      rmSync(folder, { recursive: true, force: true });
    };
    await waitFor('the Sentinel to start', () => log.includes('+monitor'));
    await waitFor('the Sentinel to find the replica', () =>
      /master-link-status\nok/.test(deployment.#ask('REPLICAS')),
    );
    return deployment;
  }

  /** The port of the server that the Sentinel gives out. */
  get primaryPort(): number {
    return Number(this.#ask('GET-MASTER-ADDR-BY-NAME').split('\n')[1]);
  }

  /** Starts a planned failover, in which the old primary goes on taking writes for some seconds. */
  failOver(): void {
    const answer = this.#ask('FAILOVER');
    if (answer !== 'OK') throw new Error(answer);
  }

  #ask(question: string): string {
    return askAt(this.#port, { password: this.#password }, ['SENTINEL', question, SENTINEL_NAME]);
  }

  override async stop(): Promise<void> {
    await Promise.all([this.#stopSentinel(), super.stop()]);
  }
}
