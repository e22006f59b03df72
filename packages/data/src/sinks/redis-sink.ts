import { isIP } from 'node:net';
import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import type { Redis } from 'ioredis';
import { decoded, parseServerUrl, type ServerUrl } from '../server-url.ts';
import { RedisStaging } from './redis-staging.ts';
import type { ResultShape } from './result-table.ts';
import type { Sink } from './sink.ts';

const PROBE: ResultShape = { columns: [{ name: 'user', type: 'text' }], key: ['user'] };

/** Never reconnects: a server that has restarted has lost the staged rows. */
async function connect({ scheme, host, port, user, password, path }: ServerUrl): Promise<Redis> {
  const { Redis } = await import('ioredis');
  const redis = new Redis({
    host,
    port,
    username: user && decoded(user),
    password: password && decoded(password),
    tls: scheme === 'rediss' ? { servername: isIP(host) ? undefined : host } : undefined,
    lazyConnect: true,
    retryStrategy: () => null,
    commandTimeout: 60_000,
  });
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await redis.connect();
    // Given as an option, a database that does not exist would quietly become database 0.
    if (Number(path) !== 0) await redis.select(path);
    return redis;
  } catch (error) {
    if (redis.status !== 'end') redis.disconnect();
    throw cause ?? error;
  }
}

function explainRedisError(error: unknown, name: string): unknown {
  if (error instanceof HalfstepError) return error;
  const reason = messageOf(error) || String((error as NodeJS.ErrnoException).code);
  // The driver's own error holds the command's arguments, a password among them, so it is not the cause.
  const said = `Cannot publish to ${name}: ${reason.replace(/\.? script: .*|\.$/, '')}.`;
  if (/WRONGPASS|NOAUTH|NOPERM|can't (run|access)/.test(reason)) {
    return new InputError('REDIS_LOGIN', `${said} Check the user, its rights and the password.`);
  }
  if (reason.includes('DB index')) {
    return new InputError('BAD_DESTINATION', `${said} Check the database number after the host.`);
  }
  if (reason.includes('OOM ')) {
    return new HalfstepError(
      'REDIS_FULL',
      `${said} Redis needs room for the old set and the new one together.`,
    );
  }
  return new HalfstepError('REDIS_FAILED', `${said} Check that a writable Redis is running there.`);
}

export function redisSink(text: string): Sink {
  const url = parseServerUrl(text);
  const [parameter, value] = url?.parameters.length === 1 ? url.parameters[0] : [];
  if (!url || parameter !== 'key' || !value || !/^\d*$/.test(url.path)) {
    throw new InputError(
      'BAD_DESTINATION',
      'Write a Redis destination as redis://host:6379/0?key=name, with no other parameter.',
    );
  }
  const key = decoded(value);
  const name = `${url.shown}?key=${key}`;
  const stage = async (shape = PROBE): Promise<RedisStaging> => {
    if (shape.key.length === 0) {
      const message = `These rows have no key to look them up by in ${name}. Publish them to a file or to MySQL.`;
      throw new InputError('BAD_DESTINATION', message);
    }
    const staging = new RedisStaging(await connect(url), name, key, shape);
    await staging.check().catch(async (error: unknown) => {
      await staging.close().catch(() => undefined);
      throw error;
    });
    return staging;
  };
  return {
    name,
    swapOrder: 1,
    explain: (error) => explainRedisError(error, name),
    check: async (shape) => (await stage(shape)).close(),
    stage,
  };
}
