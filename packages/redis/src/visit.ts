import type { RedisConnection } from '@halfstep/storage';
import { Redis } from 'ioredis';

/** Without these, ioredis would send commands of its own that an account may lack the rights for. */
export const PLAIN_HANDSHAKE = {
  enableReadyCheck: false,
  disableClientInfo: true,
  maintNotifications: 'disabled',
  disconnectTimeout: 100,
} as const;

const VISIT_SECONDS = 5;

/** Does some work on a connection of its own to one server. It never reconnects, and gives up after `seconds`. */
export async function visit<T>(
  { host, port, db, username, password, tls }: RedisConnection,
  work: (redis: Redis) => Promise<T>,
  seconds = VISIT_SECONDS,
  signal?: AbortSignal,
): Promise<T> {
  signal?.throwIfAborted();
  const server = { host, port, username, password, tls };
  const redis = new Redis({ ...server, ...PLAIN_HANDSHAKE, lazyConnect: true, retryStrategy: null });
  const perform = async (): Promise<T> => {
    await redis.connect();
    // Given as an option, a database that does not exist would quietly become database 0.
    if (db !== 0) await redis.select(db);
    return work(redis);
  };
  let timer: NodeJS.Timeout | undefined;
  let abort = (): void => undefined;
  try {
    return await new Promise((resolve, reject) => {
      abort = () => reject(signal?.reason);
      signal?.addEventListener('abort', abort);
      redis.on('error', reject);
      perform().then(resolve, reject);
      const giveUp = (): void => reject(new Error(`no answer in ${seconds} s`));
      // The wait has two parts, so that an answer that came while this process was busy is read first.
      timer = setTimeout(() => (timer = setTimeout(giveUp, 500 * seconds)), 500 * seconds);
    });
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    if (redis.status !== 'end') redis.disconnect();
  }
}

/** Redis gives a map as its names and values in turn. */
export function fieldsOf(reply: unknown): Record<string, unknown> {
  const flat = reply as unknown[];
  return Object.fromEntries(flat.flatMap((name, at) => (at % 2 === 0 ? [[String(name), flat[at + 1]]] : [])));
}

/** A write that changes nothing, as the key does not exist. It fails wherever a script could not write that key. */
export async function probeWrite(redis: Redis, key: string): Promise<void> {
  await redis.eval(`return redis.call('PEXPIRE', KEYS[1], 1)`, 1, key);
}
