import type { RedisConnection } from '@halfstep/storage';
import type { Redis } from 'ioredis';
import type { RedisDestination } from './address.ts';

/** A connection to the server that owned the key when a run began. */
export interface Primary {
  readonly redis: Redis;
  /** Whether the cluster or the Sentinel now names another server. False if it cannot be asked. */
  isReplaced(): Promise<boolean>;
}

export async function connectToPrimary({ connection, key }: RedisDestination): Promise<Primary> {
  const { locatePrimary } = await import('@halfstep/redis');
  const server = await locatePrimary(connection, key);
  return {
    redis: await connect(server),
    isReplaced: () =>
      locatePrimary(connection, key).then(
        ({ host, port }) => host !== server.host || port !== server.port,
        () => false,
      ),
  };
}

/** Never reconnects: a server that has restarted has lost the staged rows, and a replica may lack some. */
async function connect({ db, ...server }: RedisConnection): Promise<Redis> {
  const [{ Redis }, { PLAIN_HANDSHAKE }] = await Promise.all([import('ioredis'), import('@halfstep/redis')]);
  const redis = new Redis({
    ...server,
    ...PLAIN_HANDSHAKE,
    lazyConnect: true,
    retryStrategy: () => null,
    commandTimeout: 60_000,
  });
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await redis.connect();
    // Given as an option, a database that does not exist would quietly become database 0.
    if (db !== 0) await redis.select(db);
    return redis;
  } catch (error) {
    if (redis.status !== 'end') redis.disconnect();
    throw cause ?? error;
  }
}
