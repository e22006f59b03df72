import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export interface HeldRequest {
  /** Passes it on, and all that follows. */
  pass(): void;
  /** Passes it on, and resolves with the server's reply, which the client never gets. */
  swallowReply(): Promise<unknown>;
  cut(): void;
}

/** Stands between halfstep and a real server, at one port for as long as a model's destinations must stay the same. */
export async function startProxy(url: string) {
  const [, port] = /127\.0\.0\.1:(\d+)/.exec(url)!;
  const sockets = new Set<Socket>();
  let trap: { pattern: RegExp; onHeld: (request: HeldRequest) => void } | undefined;
  const listener = createServer({ noDelay: true }, (client) => {
    proxy.connections++;
    client.on('error', () => undefined);
    if (proxy.isDown) return client.destroy();
    const server = connect({ host: '127.0.0.1', port: Number(port), noDelay: true }).on(
      'error',
      () => undefined,
    );
    const cut = () => [client, server].forEach((socket) => socket.destroy());
    let held: Buffer[] | undefined;
    sockets.add(client);
    client.on('close', () => (sockets.delete(client), server.end()));
    server.on('close', () => client.end()).on('data', (bytes) => held || client.write(bytes));
    client.on('data', (bytes) => {
      if (held) return held.push(bytes);
      if (!trap?.pattern.test(bytes.toString())) return server.write(bytes);
      const requests = (held = [bytes]);
      trap.onHeld({
        pass: () => ((held = undefined), server.write(Buffer.concat(requests))),
        swallowReply: () => (server.write(Buffer.concat(requests)), once(server, 'data')),
        cut,
      });
      trap = undefined;
    });
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const proxy = {
    url: url.replace(`:${port}`, `:${(listener.address() as AddressInfo).port}`),
    /** Whether new connections are dropped. */
    isDown: false,
    connections: 0,
    hold: (pattern: RegExp) => new Promise<HeldRequest>((onHeld) => (trap = { pattern, onHeld })),
    close() {
      listener.close();
      sockets.forEach((socket) => socket.destroy());
    },
  };
  return proxy;
}
