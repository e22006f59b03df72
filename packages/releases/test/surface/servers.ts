import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { printed, type Sandbox } from './sandbox.ts';

export interface Webhook {
  readonly url: string;
  readonly told: readonly unknown[];
  readonly server: Server;
}

const REDIS_TRIES = 3;

export async function startWebhook(): Promise<Webhook> {
  const told: unknown[] = [];
  const server = createServer(async (request, response) => {
    told.push(await json(request));
    response.end();
  });
  return { url: `http://127.0.0.1:${await listen(server)}/`, told, server };
}

/** Gives the URL of a Redis that ends with the sandbox. */
export async function startRedis(sandbox: Sandbox, triesLeft: number = REDIS_TRIES): Promise<string> {
  const holder = createServer();
  const port = await listen(holder);
  await once(holder.close(), 'close');
  const redis = sandbox.spawn('redis-server', ['--bind', '127.0.0.1', '--port', String(port), '--save', '']);
  try {
    await printed(redis, /Ready to accept/);
    return `redis://127.0.0.1:${port}`;
  } catch (error) {
    // Redis cannot choose a free port itself, and another test may have taken this one meanwhile.
    if (triesLeft > 1) return startRedis(sandbox, triesLeft - 1);
    throw error;
  }
}

async function listen(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return (server.address() as AddressInfo).port;
}
