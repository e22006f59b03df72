import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { Deployment } from './deployment.ts';
import { type ServerOptions, startPair } from './server.ts';

/** A primary and its replica behind one address, as a managed service has them. */
export class StableAddress extends Deployment {
  #primary = 0;
  #closeAddress = () => {};

  static async start(options: ServerOptions = {}): Promise<StableAddress> {
    const servers = await startPair(options);
    const sockets = new Set<Socket>();
    const forwarder = createServer({ noDelay: true }, (client) => {
      const { port } = servers[deployment.#primary];
      const server = connect({ host: '127.0.0.1', port, noDelay: true });
      for (const [from, to] of [
        [client, server],
        [server, client],
      ]) {
        sockets.add(from);
        from.on('error', () => to.destroy()).on('close', () => sockets.delete(from));
        from.pipe(to);
      }
    }).listen(0, '127.0.0.1');
    await once(forwarder, 'listening');
    const { port } = forwarder.address() as AddressInfo;
    const deployment = new StableAddress(servers[0].url.replace(/\d+$/, `${port}`), servers);
    deployment.#closeAddress = () => (forwarder.close(), sockets.forEach((socket) => socket.destroy()));
    return deployment;
  }

  /** Swaps the two roles. New connections reach the new primary, and open ones stay on the demoted server. */
  demote(): void {
    const [demoted, promoted] = [this.servers[this.#primary], this.servers[1 - this.#primary]];
    promoted.ask('REPLICAOF', 'NO', 'ONE');
    demoted.ask('REPLICAOF', '127.0.0.1', promoted.port);
    this.#primary = 1 - this.#primary;
  }

  override stop(): Promise<void> {
    this.#closeAddress();
    return super.stop();
  }
}
