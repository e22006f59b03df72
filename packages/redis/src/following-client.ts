import type { Socket } from 'node:net';
import { AbstractConnector, Redis, type RedisOptions } from 'ioredis';
import type { RedisConnection } from '@halfstep/storage';
import { isPassing } from './refusals.ts';
import { PLAIN_HANDSHAKE } from './visit.ts';

/** What a client needs to know of a server that can change. */
export interface Primary {
  /** Resolves once some server takes writes, with the way to open a socket to it. */
  ready(): Promise<() => Socket>;
  /** Told that the server has refused a command because it is no longer the right one. */
  doubt(): void;
}

const RECONNECT_MS = 100;
const RESEND = 2;

/**
 * A client that asks where the primary is each time that it connects, as do the copies that BullMQ makes of it.
 * It queues commands for as long as there is none, so the caller must set a time limit.
 */
export function followingClient({ db, username, password }: RedisConnection, primary: Primary): Redis {
  class Connector extends AbstractConnector {
    #cancel: (() => void) | undefined;

    constructor() {
      super(PLAIN_HANDSHAKE.disconnectTimeout);
    }

    connect(): Promise<Socket> {
      this.connecting = true;
      return new Promise((resolve, reject) => {
        // BullMQ recognises an orderly end by these words.
        const cancel = (this.#cancel = (): void => reject(new Error('Connection is closed.')));
        primary.ready().then((open) => {
          if (this.connecting && this.#cancel === cancel) resolve((this.stream = open()));
        }, cancel);
      });
    }

    override disconnect(): void {
      this.#cancel?.();
      super.disconnect();
    }
  }
  const redis = new Redis({
    ...{ db, username, password, ...PLAIN_HANDSHAKE, Connector },
    maxRetriesPerRequest: null,
    retryStrategy: () => RECONNECT_MS,
    reconnectOnError(error) {
      if (!isPassing(error)) return false;
      primary.doubt();
      return RESEND;
    },
  });
  return quietened(redis);
}

/** Without a listener, ioredis would print each failed reconnection. BullMQ takes its own off a copy that it closes. */
function quietened(redis: Redis): Redis {
  const duplicate = redis.duplicate.bind(redis) as (override?: RedisOptions) => Redis;
  redis.duplicate = ((override?: RedisOptions) => quietened(duplicate(override))) as Redis['duplicate'];
  return redis.on('error', () => undefined);
}
