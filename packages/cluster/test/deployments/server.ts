import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { startRedis, type ThrowawayRedis } from '../../src/index.ts';
import type { Certificate } from './certificate.ts';

export interface ServerOptions {
  readonly password?: string;
  readonly tls?: Certificate;
  readonly config?: Record<string, string>;
}

/** A Redis that a test can question. Its files, such as a cluster's nodes.conf, outlast a restart. */
export interface Server extends ThrowawayRedis {
  /** Synchronous, so that a driver in this process stands still meanwhile. */
  ask(...command: (string | number)[]): string;
  /** A field of INFO. */
  info(name: string): string | undefined;
  /** Leaves the files for a `restart`, which `stop` does not. */
  kill(): Promise<void>;
  readonly running: boolean;
}

export function askAt(socket: string, password: string | undefined, command: (string | number)[]): string {
  return execFileSync('redis-cli', ['-s', socket, ...command.map(String)], {
    encoding: 'utf8',
    env: { ...process.env, REDISCLI_AUTH: password },
    stdio: ['ignore', 'pipe', 'pipe'],
  }).trim();
}

export async function startServer(options: ServerOptions = {}): Promise<Server> {
  const { password, tls } = options;
  const dir = mkdtempSync(join(tmpdir(), 'halfstep-redis-'));
  const config = {
    dir,
    // Questions come this way, since starting TLS would make each one several times slower.
    unixsocket: join(dir, 'socket'),
    'repl-diskless-sync-delay': '0',
    // A replica would otherwise keep a snapshot, and load it when it restarts.
    'repl-diskless-load': 'swapdb',
    ...(password !== undefined && { masterauth: password }),
    ...(tls && { 'tls-ca-cert-file': tls.certFile, 'tls-replication': 'yes', 'tls-cluster': 'yes' }),
    ...options.config,
  };
  const redis = await startRedis({ password, tls, config });
  const ask = (...command) => askAt(config.unixsocket, password, command);
  let running = true;
  const kill = () => ((running = false), redis.stop());
  return {
    url: redis.url,
    port: redis.port,
    get pid() {
      return redis.pid;
    },
    get running() {
      return running;
    },
    ask,
    info: (name) => new RegExp(`^${name}:(.*?)\r?$`, 'm').exec(ask('INFO', 'everything'))?.[1],
    kill,
    restart: () =>
      kill()
        .then(redis.restart)
        .then(() => void (running = true)),
    stop: () => kill().then(() => rmSync(dir, { recursive: true, force: true })),
  };
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Not vitest's own, so that a benchmark can use these servers too. */
export async function waitFor(what: string, holds: () => boolean): Promise<void> {
  const deadline = Date.now() + 60_000;
  while (!holds()) {
    if (Date.now() > deadline) throw new Error(`Waited in vain for ${what}.`);
    await setTimeout(50);
  }
}

/** A primary sends nothing after the snapshot until its replica has reported, so only a write proves the link. */
export function replicating(primary: Server, replica: Server): Promise<void> {
  return waitFor('a replica to catch up', () => {
    if (replica.info('master_link_status') !== 'up') return false;
    // This write names no key, so any shard takes it and it leaves nothing.
    primary.ask('FUNCTION', 'FLUSH');
    return Number(primary.info('master_repl_offset')) <= Number(replica.info('master_repl_offset'));
  });
}

export async function startPair(options: ServerOptions = {}): Promise<[primary: Server, replica: Server]> {
  const [primary, replica] = await Promise.all([startServer(options), startServer(options)]);
  replica.ask('REPLICAOF', '127.0.0.1', primary.port);
  await replicating(primary, replica);
  return [primary, replica];
}
