import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import { parseRedisUrl, type RedisConnection, type RedisUse } from '@halfstep/storage';
import type { Redis } from 'ioredis';
import type { ResultShape } from '../../write/result-table.ts';
import type { Sink } from '../../write/sink.ts';
import type { Connector } from '../connector.ts';
import { RedisStaging } from './staging.ts';

const DESTINATION: RedisUse = {
  parameters: ['key'],
  defaultHost: 'localhost',
  form: 'redis://host:6379/0?key=name',
  refuse: (problem) => new InputError('BAD_DESTINATION', `The Redis destination ${problem}.`),
};
const PROBE: ResultShape = { columns: [{ name: 'user', type: 'text' }], key: ['user'] };

/** Never reconnects: a server that has restarted has lost the staged rows. */
async function connect({ db, ...server }: RedisConnection): Promise<Redis> {
  const { Redis } = await import('ioredis');
  const redis = new Redis({
    ...server,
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

function explainRedisError(error: unknown, name: string): unknown {
  if (error instanceof HalfstepError) return error;
  const reason = messageOf(error) || String((error as NodeJS.ErrnoException).code);
  // The driver's own error holds the command's arguments, a password among them, so it is not the cause.
  const said = `Cannot publish to ${name}: ${reason.replace(/\.? script: .*|\.$/, '')}.`;
  if (/WRONGPASS|NOAUTH|NOPERM|can't (run|access)/.test(reason)) {
    return new InputError(
      'REDIS_LOGIN',
      `${said} Check the user, its rights and the password, which follows a colon even when there is no user.`,
    );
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

export const redisConnector: Connector = { scheme: /^rediss?:\/\//i, sink: redisSink };

function redisSink(text: string): Sink {
  const { shown, options, parameters } = parseRedisUrl(text, DESTINATION);
  const { key } = parameters;
  if (!key || /[?&]key=.*&key=/s.test(text))
    throw DESTINATION.refuse(`must name one key. Write ${DESTINATION.form}`);
  const name = `${shown}?key=${key}`;
  const stage = async (shape = PROBE): Promise<RedisStaging> => {
    if (shape.key.length === 0) {
      const message = `These rows have no key to look them up by in ${name}. Publish them to a file or to MySQL.`;
      throw new InputError('BAD_DESTINATION', message);
    }
    const staging = new RedisStaging(await connect(options), name, key, shape);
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
