import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';

/** A webhook that keeps what it is told, and can leave one post for the test to answer. */
export async function startSlowWebhook() {
  const told: { id: string; state: string; text: string; release }[] = [];
  let onHeld: ((response: ServerResponse) => void) | undefined;
  const server = createServer(async (posted, response) => {
    told.push(JSON.parse((await posted.toArray()).join('')));
    if (onHeld) onHeld(response);
    else response.end();
    onHeld = undefined;
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`,
    told,
    hold: () => new Promise<ServerResponse>((resolve) => (onHeld = resolve)),
    close: () => server.close().closeAllConnections(),
  };
}
