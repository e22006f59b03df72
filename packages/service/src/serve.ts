import { once } from 'node:events';
import { messageOf, redactPasswords } from '@halfstep/errors';
import { destination, pino, type Logger } from 'pino';
import { Guard } from './access/guard.ts';
import type { Host } from './host.ts';
import { listen } from './http/server.ts';
import { overdraftWarning } from './limits.ts';
import { Service } from './operations/service.ts';
import type { DriverParts } from './operations/service-parts.ts';

const FOLLOW_MS = 500;
const REPEAT_AFTER_MS = 60_000;

export interface ServeOptions {
  /** The address to listen on. */
  readonly bindTo: string;
  readonly port: number;
  readonly token?: string;
  readonly logLevel: 'info' | 'warn';
  readonly onListening: (url: string) => void;
}

/** The status page and the API over a home, with no Redis, until the signal aborts. */
export function runUi(host: Host, options: ServeOptions, signal: AbortSignal): Promise<void> {
  return serve(host, options, async () => void (signal.aborted || (await once(signal, 'abort'))));
}

/** Serves HTTP for as long as `work` takes. */
export async function serve(
  host: Host,
  options: ServeOptions & {
    readonly driver?: DriverParts;
    readonly beforeListening?: () => Promise<unknown>;
  },
  work: (service: Service, log: Logger) => Promise<void>,
): Promise<void> {
  const { bindTo, port, token, driver } = options;
  const guard = new Guard(bindTo, token);
  await options.beforeListening?.();
  const log = pino({ level: options.logLevel }, destination({ dest: 2, sync: true }));
  const overdraft = overdraftWarning(host);
  if (overdraft) log.warn(overdraft);
  const service = new Service(host, {
    driver,
    needsToken: token !== undefined,
    onTrouble: troubleLogger(log),
  });
  const server = await listen(service, guard, bindTo, port);
  const timer = setInterval(() => void service.models.followAll(), FOLLOW_MS);
  service.jobs.list().catch(service.onTrouble);
  try {
    options.onListening(server.url);
    await work(service, log);
  } finally {
    clearInterval(timer);
    service.models.close();
    await server.close();
  }
}

/** Logs each distinct error at most once a minute, since a lasting fault recurs on every poll. */
function troubleLogger(log: Logger): (error: unknown) => void {
  const recent = new Set<string>();
  return (error) => {
    const message = redactPasswords(messageOf(error));
    if (recent.has(message)) return;
    recent.add(message);
    setTimeout(() => recent.delete(message), REPEAT_AFTER_MS).unref();
    log.warn(message);
  };
}
