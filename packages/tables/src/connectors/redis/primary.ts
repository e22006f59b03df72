import type { RedisConnection } from '@halfstep/storage';
import type { Redis } from 'ioredis';
import { withGrace } from '../grace.ts';
import type { RedisDestination } from './address.ts';

const ANSWER_SECONDS = 60;

/**
 * A connection to the server that owned the key when it was opened. It never reconnects: a server that has restarted
 * has lost the staged rows, and a replica may lack some.
 */
export class Primary {
  readonly #destination: RedisDestination;
  readonly #server: RedisConnection;
  readonly #redis: Redis;
  readonly #signal: AbortSignal | undefined;
  /** Why this side gave the connection up. */
  #silence: unknown;

  private constructor(
    destination: RedisDestination,
    server: RedisConnection,
    redis: Redis,
    signal?: AbortSignal,
  ) {
    this.#destination = destination;
    this.#server = server;
    this.#redis = redis;
    this.#signal = signal;
  }

  static async connect(destination: RedisDestination, signal: AbortSignal | undefined): Promise<Primary> {
    const [{ Redis }, { PLAIN_HANDSHAKE }] = await Promise.all([
      import('ioredis'),
      import('@halfstep/redis'),
    ]);
    const server = await locate(destination, signal);
    const { db, ...login } = server;
    const redis = new Redis({ ...login, ...PLAIN_HANDSHAKE, lazyConnect: true, retryStrategy: () => null });
    const primary = new Primary(destination, server, redis, signal);
    let cause: unknown;
    redis.on('error', (error) => (cause ??= error));
    try {
      await primary.ask(() => redis.connect());
      // Given as an option, a database that does not exist would quietly become database 0.
      if (db !== 0) await primary.ask(() => redis.select(db));
      return primary;
    } catch (error) {
      primary.disconnect();
      throw cause ?? error;
    }
  }

  /** Whether the server or the network closed the connection, so that a new one may work. */
  get isDropped(): boolean {
    return this.#redis.status !== 'ready' && this.#silence === undefined;
  }

  /** Gives the connection up if no answer comes in time. */
  async ask<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    if (this.#silence !== undefined) throw this.#silence;
    let timer: NodeJS.Timeout | undefined;
    const call = (cut: AbortSignal): Promise<T> =>
      new Promise((resolve, reject) => {
        const giveUp = (reason: unknown): void => {
          reject((this.#silence ??= reason));
          this.disconnect();
        };
        cut.addEventListener('abort', () => giveUp(cut.reason));
        timer = setTimeout(
          () => giveUp(new Error(`no answer in ${ANSWER_SECONDS} s`)),
          ANSWER_SECONDS * 1000,
        );
        command(this.#redis).then(resolve, (error: unknown) => reject(this.#silence ?? error));
      });
    return withGrace(this.#destination.name, this.#signal, call).finally(() => clearTimeout(timer));
  }

  run(
    script: string,
    keys: readonly string[],
    values: readonly (string | number | Buffer)[] = [],
  ): Promise<unknown> {
    return this.ask((redis) => redis.eval(script, keys.length, ...keys, ...values));
  }

  /** Whether the cluster or the Sentinel now names another server. False if it cannot be asked. */
  isReplaced(): Promise<boolean> {
    return locate(this.#destination, this.#signal).then(
      ({ host, port }) => host !== this.#server.host || port !== this.#server.port,
      () => false,
    );
  }

  disconnect(): void {
    if (this.#redis.status !== 'end') this.#redis.disconnect();
  }
}

async function locate(
  { name, connection, key }: RedisDestination,
  signal?: AbortSignal,
): Promise<RedisConnection> {
  const { locatePrimary } = await import('@halfstep/redis');
  return withGrace(name, signal, (cut) => locatePrimary(connection, key, cut));
}
