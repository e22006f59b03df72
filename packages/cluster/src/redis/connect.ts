import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import { Redis } from 'ioredis';
import type { MasterAddress } from './master-address.ts';

const CONNECT_SECONDS = 5;
const MAX_RECONNECT_MS = 500;

/**
 * Fails with a remedy if the first attempt to connect fails. Later it reconnects for ever and queues commands
 * meanwhile, as BullMQ requires, so the caller must set a time limit. End it with `disconnect()`.
 */
export async function connectRedis(address: MasterAddress): Promise<Redis> {
  const redis = new Redis({
    ...address.options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    keepAlive: 10_000,
    disconnectTimeout: 100,
    retryStrategy: (tries) => Math.min(50 * tries, MAX_RECONNECT_MS),
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    await new Promise((resolve, reject) => {
      // The listener stays, or ioredis would print each failed reconnection.
      redis.on('error', reject).connect().then(resolve, reject);
      const giveUp = (): void => reject(new Error(`no answer in ${CONNECT_SECONDS} s`));
      // The wait has two parts, so that an answer that came while this process was busy is read first.
      timer = setTimeout(() => (timer = setTimeout(giveUp, 1000)), (CONNECT_SECONDS - 1) * 1000);
    });
    return redis;
  } catch (error) {
    redis.disconnect();
    throw explainConnectError(error, address);
  } finally {
    clearTimeout(timer);
  }
}

/** Opens `count` connections. If one fails, those already open are closed. */
export async function connectSeveral(address: MasterAddress, count: number): Promise<Redis[]> {
  const connections: Redis[] = [];
  try {
    while (connections.length < count) connections.push(await connectRedis(address));
    return connections;
  } catch (error) {
    for (const redis of connections) redis.disconnect();
    throw error;
  }
}

/** Waits a limited time for clean-up work and ignores its failure, since the server may be gone. */
export async function attemptBriefly(work: Promise<unknown>, seconds = CONNECT_SECONDS): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise((resolve) => (timer = setTimeout(resolve, seconds * 1000)));
  await Promise.race([work.catch(() => undefined), timeUp]);
  clearTimeout(timer);
}

function explainConnectError(error: unknown, { label, options }: MasterAddress): HalfstepError {
  const reason = (error instanceof AggregateError ? messageOf(error.errors[0]) : messageOf(error)).trim();
  if (/NOAUTH|WRONGPASS|invalid password/i.test(reason)) {
    const problem = options.password === undefined ? 'needs a password' : 'refused the user or password';
    return new InputError(
      'REDIS_AUTH',
      `Redis at ${label} ${problem}. Put :password@ before the host, and write any % in it as %25.`,
    );
  }
  if (/DB index/i.test(reason))
    return new InputError(
      'BAD_MASTER',
      `Redis at ${label} has no database ${options.db}. Use a lower number.`,
    );
  if (/certificate/i.test(reason)) {
    return new InputError(
      'REDIS_TLS',
      `The certificate of Redis at ${label} is not trusted: ${reason}. Use the host name that it was made for, and name its authority with ?ca=FILE.`,
    );
  }
  const scheme = options.tls ? 'use redis:// if it does not speak TLS' : 'use rediss:// if it speaks TLS';
  const remedy = /ECONNREFUSED|ENOTFOUND|EAI_AGAIN/.test(reason)
    ? 'Check the host and port, and that redis-server runs there'
    : `Check the host, the port and any firewall, and ${scheme}`;
  return new HalfstepError('REDIS_UNREACHABLE', `Cannot reach Redis at ${label}: ${reason}. ${remedy}.`);
}
