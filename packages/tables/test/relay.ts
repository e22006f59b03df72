import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

export interface Link {
  readonly client: Socket;
  readonly server: Socket;
}

/**
 * Stands between a client and a test's server. Once `takesOver` returns true for a request, it is not sent and its link
 * is left to the test: nothing more is passed on, not even that one end has closed.
 */
export async function startRelay(url: string, takesOver: (request: Buffer, link: Link) => boolean) {
  const [, port] = /127\.0\.0\.1:(\d+)/.exec(url)!;
  const sockets: Socket[] = [];
  const listener = createServer({ noDelay: true }, (client) => {
    const server = connect({ host: '127.0.0.1', port: Number(port), noDelay: true });
    let isTaken = false;
    sockets.push(client, server);
    client.on('error', () => undefined).on('close', () => isTaken || server.end());
    server.on('error', () => undefined).on('close', () => isTaken || client.end());
    client.on('data', (bytes) => (isTaken ||= takesOver(bytes, { client, server })) || server.write(bytes));
    server.on('data', (bytes) => isTaken || client.write(bytes));
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const stop = () => {
    listener.close();
    sockets.forEach((socket) => socket.destroy());
  };
  onTestFinished(stop);
  return { url: url.replace(`:${port}`, `:${(listener.address() as AddressInfo).port}`), stop };
}
