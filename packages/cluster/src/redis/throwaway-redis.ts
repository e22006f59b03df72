import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { HalfstepError } from '@halfstep/errors';

export interface RedisOptions {
  /** A free port is chosen by default. */
  readonly port?: number;
  readonly password?: string;
  /** Makes the server speak only TLS. */
  readonly tls?: { readonly certFile: string; readonly keyFile: string };
  /** More settings for redis-server, such as `{ maxmemory: '64mb' }`. */
  readonly config?: Readonly<Record<string, string>>;
}

export interface ThrowawayRedis {
  /** Holds the password, if there is one. */
  readonly url: string;
  readonly port: number;
  readonly pid: number;
  stop(): Promise<void>;
  /** Kills the server if it runs, and starts an empty one on the same port. */
  restart(): Promise<void>;
}

interface Server {
  readonly pid: number;
  kill(): Promise<void>;
}

/** A shell wrapper that kills the server when stdin closes, which happens however this process dies. */
const KEEPER = 'exec 3<&0; (read -r line <&3; kill -9 $$) >/dev/null 2>&1 & exec redis-server "$@" 3<&-';
const COMMAND_NOT_FOUND = 127;
const PORT_TRIES = 5;

/** Starts a redis-server on the loopback interface that saves nothing and ends with this process. */
export async function startRedis(options: RedisOptions = {}): Promise<ThrowawayRedis> {
  const first = await launchOnAnyPort(options);
  const { port } = first;
  let { server } = first;
  const credentials = options.password === undefined ? '' : `:${encodeURIComponent(options.password)}@`;
  return {
    url: `${options.tls ? 'rediss' : 'redis'}://${credentials}127.0.0.1:${port}`,
    port,
    get pid() {
      return server.pid;
    },
    stop: () => server.kill(),
    async restart() {
      await server.kill();
      server = await launch(port, options);
    },
  };
}

async function launchOnAnyPort(options: RedisOptions): Promise<{ server: Server; port: number }> {
  for (let tries = 1; ; tries++) {
    const port = options.port ?? (await freePort());
    try {
      return { server: await launch(port, options), port };
    } catch (error) {
      // Another process can take a free port before the server binds it.
      const taken = error instanceof HalfstepError && error.message.includes('already in use');
      if (!taken || options.port !== undefined || tries === PORT_TRIES) throw error;
    }
  }
}

async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

function argumentsFor(port: number, { password, tls, config }: RedisOptions): string[] {
  const settings = {
    bind: '127.0.0.1',
    port: String(tls ? 0 : port),
    save: '',
    appendonly: 'no',
    // A name that no folder holds, so that a stray dump.rdb is not loaded.
    dbfilename: `halfstep-${process.pid}-${port}.rdb`,
    ...(password !== undefined && { requirepass: password }),
    ...(tls && {
      'tls-port': String(port),
      'tls-cert-file': tls.certFile,
      'tls-key-file': tls.keyFile,
      'tls-auth-clients': 'no',
    }),
    ...config,
  };
  return Object.entries(settings).flatMap(([name, value]) => [`--${name}`, value]);
}

function launch(port: number, options: RedisOptions): Promise<Server> {
  // Detached, so that Ctrl-C reaches only this process, which may still need the server to tidy up.
  const child = spawn('/bin/sh', ['-c', KEEPER, 'sh', ...argumentsFor(port, options)], { detached: true });
  const closed = new Promise<number | null>((resolve) => child.once('close', resolve));
  const kill = async (): Promise<void> => {
    child.kill('SIGKILL');
    await closed;
  };
  return new Promise((resolve, reject) => {
    let log = '';
    const read = (text: Buffer): void => {
      log = (log + text.toString()).slice(-2000);
      if (log.includes('Ready to accept connections')) resolve({ pid: child.pid as number, kill });
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.once('error', reject);
    void closed.then((code) => reject(code === COMMAND_NOT_FOUND ? notInstalled() : failedToStart(log)));
  });
}

function notInstalled(): HalfstepError {
  return new HalfstepError(
    'REDIS_NOT_INSTALLED',
    'There is no redis-server on the PATH. Install it (apt install redis-server, or brew install redis), or use --master local.',
  );
}

function failedToStart(log: string): HalfstepError {
  const lastLines = log.trim().split('\n').slice(-3).join(' ');
  return new HalfstepError('REDIS_FAILED', `redis-server did not start: ${lastLines}`);
}
