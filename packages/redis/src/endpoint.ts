import { connect, isIP, type OnReadOpts, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import type { RedisConnection } from '@halfstep/storage';

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

const KEEP_ALIVE_MS = 10_000;

export function addressOf({ host, port }: Endpoint): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** Another server of the same deployment. One that is known only by IP must have the first one's certificate. */
export function connectionTo(first: RedisConnection, { host, port }: Endpoint): RedisConnection {
  const { tls, db, username, password } = first;
  const secure = tls && { tls: { ...tls, servername: isIP(host) ? tls.servername : host } };
  return { host, port, db, username, password, ...secure };
}

export function openSocket({ host, port, tls }: RedisConnection, onread?: OnReadOpts): Socket {
  const options = { host, port, onread };
  const socket = tls ? connectSecurely({ ...options, ...tls }) : connect(options);
  return socket.setNoDelay().setKeepAlive(true, KEEP_ALIVE_MS);
}
