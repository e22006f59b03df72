import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { explainFileError, InputError, quoteValue } from '@halfstep/errors';

export interface RedisAddress {
  /** For messages: it holds no password. */
  readonly label: string;
  /** Starts every key, so that clusters can share a server. */
  readonly prefix: string;
  /** As ioredis and BullMQ take them. */
  readonly options: {
    readonly host: string;
    readonly port: number;
    readonly db: number;
    readonly username?: string;
    readonly password?: string;
    readonly tls?: { readonly servername?: string; readonly ca?: Buffer };
  };
}

const DEFAULT_PREFIX = 'halfstep';
const FORM = 'Write redis://[[user]:password@]host[:port][/db][?prefix=name], or rediss://… for TLS';

export function parseRedisUrl(master: string): RedisAddress {
  const url = URL.canParse(master) ? new URL(master) : undefined;
  const database = url && /^\/?(\d{0,5})$/.exec(url.pathname);
  if (!url || !database || !/^rediss?:$/.test(url.protocol) || !url.hostname || url.hash) {
    // The address is not shown: when it does not parse, there is no telling which part is the password.
    throw badAddress(
      `is not a Redis URL. ${FORM}. The port is at most 65535 and db is a number. Percent-encode any / ? # or % in the password`,
    );
  }
  const { prefix = DEFAULT_PREFIX, ca, ...unknown } = Object.fromEntries(url.searchParams);
  const [stranger] = Object.keys(unknown);
  if (stranger !== undefined)
    throw badAddress(`has the unknown option ${quoteValue(stranger)}. The options are prefix and ca`);
  if (!/^[\w.-]{1,64}$/.test(prefix))
    throw badAddress(`has the prefix ${quoteValue(prefix)}. Use 1 to 64 letters, digits, dots, - or _`);
  const secure = url.protocol === 'rediss:';
  if (ca !== undefined && !secure)
    throw badAddress('names a ca but does not use TLS. Start it with rediss://');

  const host = url.hostname.replace(/^\[|\]$/g, '');
  const [port, db] = [Number(url.port || 6379), Number(database[1])];
  const query = prefix === DEFAULT_PREFIX ? '' : `?prefix=${prefix}`;
  return {
    label: `${url.protocol}//${url.hostname}:${port}${db ? `/${db}` : ''}${query}`,
    prefix,
    options: {
      host,
      port,
      db,
      username: decode(url.username),
      password: decode(url.password),
      ...(secure && { tls: { servername: isIP(host) ? undefined : host, ca: readAuthority(ca) } }),
    },
  };
}

function decode(text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    throw badAddress('has a stray % in its user or password. Write it as %25');
  }
}

function readAuthority(path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw explainFileError(error, `read the certificate authority ${path}`);
  }
}

function badAddress(problem: string): InputError {
  return new InputError('BAD_MASTER', `The master's address ${problem}.`);
}
