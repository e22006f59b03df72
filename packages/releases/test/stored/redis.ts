import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { Redis } from 'ioredis';
import { withServer } from './processes.ts';

/** The commands that put a server's keys back. Unlike a DUMP, they can be read, and suit any Redis version. */
export type RedisDump = string[][];

export async function withRedis<Result>(
  folder: string,
  work: (url: string, redis: Redis) => Promise<Result>,
): Promise<Result> {
  const port = await freePort();
  const line = ['redis-server', '--bind', '127.0.0.1', '--port', String(port), '--save', ''];
  return withServer(folder, line, /Ready to accept connections/, async () => {
    const redis = new Redis(port, '127.0.0.1');
    try {
      return await work(`redis://127.0.0.1:${port}`, redis);
    } finally {
      redis.disconnect();
    }
  });
}

export async function dumpKeys(redis: Redis): Promise<RedisDump> {
  const dump: RedisDump = [];
  for (const key of (await redis.keys('*')).sort()) {
    const [commands, life] = [await commandsFor(redis, key), await redis.pttl(key)];
    dump.push(...commands, ...(life > 0 ? [['PEXPIRE', key, String(life)]] : []));
  }
  return dump;
}

export async function restoreKeys(redis: Redis, dump: RedisDump): Promise<void> {
  for (const [name, ...args] of dump) await redis.call(name, args);
}

async function commandsFor(redis: Redis, key: string): Promise<RedisDump> {
  const type = await redis.type(key);
  switch (type) {
    case 'none':
      return [];
    case 'string':
      return [['SET', key, (await redis.get(key)) ?? '']];
    case 'hash':
      return [['HSET', key, ...Object.entries(await redis.hgetall(key)).flat()]];
    case 'list':
      return [['RPUSH', key, ...(await redis.lrange(key, 0, -1))]];
    case 'set':
      return [['SADD', key, ...(await redis.smembers(key))]];
    case 'zset': {
      const members = await redis.zrange(key, '0', '-1');
      return Promise.all(
        members.map(async (member) => ['ZADD', key, String(await redis.zscore(key, member)), member]),
      );
    }
    case 'stream':
      return (await redis.xrange(key, '-', '+')).map(([id, fields]) => ['XADD', key, id, ...fields]);
    default:
      throw new Error(`The key ${key} is a ${type}, which cannot be dumped yet.`);
  }
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
