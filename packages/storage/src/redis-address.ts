import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { explainFileError, quoteValue, redactValue, type InputError } from '@halfstep/errors';
import { decoded, parseServerUrl } from './server-url.ts';

/** The first server to ask, and how to log in to it and to the others. */
export interface RedisConnection {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly tls?: { readonly servername?: string; readonly ca?: Buffer };
  /** If set, the server is a Sentinel, which knows the primary by this name. */
  readonly sentinel?: string;
}

export interface RedisUrl {
  /** As it was written, without its parameters and with its password hidden. */
  readonly shown: string;
  readonly options: RedisConnection;
  readonly parameters: Readonly<Record<string, string | undefined>>;
}

/** What one use of Redis, such as a master or a destination, allows in its URL. */
export interface RedisUse {
  readonly parameters: readonly string[];
  /** Without a default, the URL must name its host. */
  readonly defaultHost?: string;
  /** How to write such a URL, for messages. */
  readonly form: string;
  refuse(problem: string): InputError;
}

export function parseRedisUrl(
  text: string,
  { parameters: known, defaultHost, form, refuse }: RedisUse,
): RedisUrl {
  const url = parseServerUrl(text.trim());
  const host = url?.host || defaultHost;
  // The address is not shown: when it does not parse, there is no telling which part is the password.
  if (!url || !host || !/^rediss?$/.test(url.scheme) || !/^\d*$/.test(url.path))
    throw refuse(
      `is not a Redis URL. Write ${form}, or rediss://… for TLS. The port is at most 65535 and db is a number`,
    );

  const unknown = url.parameters.find(([name]) => !known.includes(name));
  if (unknown) throw refuse(`has the unknown option ${quoteValue(unknown[0])}. Write ${form}`);
  const parameters = Object.fromEntries(url.parameters.map(([name, value = '']) => [name, decoded(value)]));

  const isSecure = url.scheme === 'rediss';
  if ('ca' in parameters && !isSecure)
    throw refuse('names a ca but does not use TLS. Start it with rediss://');

  const { sentinel } = parameters;
  if (sentinel === '')
    throw refuse("has an empty sentinel. Give the primary's name, as in ?sentinel=mymaster");

  const { port = sentinel ? 26379 : 6379, user = '', password = '', shown } = url;
  const login = { username: decoded(user) || undefined, password: decoded(password) || undefined };
  const tls = isSecure && {
    tls: { servername: isIP(host) ? undefined : host, ca: readAuthority(parameters.ca) },
  };
  return {
    shown: redactValue(shown),
    parameters,
    options: { host, port, db: Number(url.path), ...login, ...tls, ...(sentinel && { sentinel }) },
  };
}

function readAuthority(path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw explainFileError(error, `read the certificate authority ${path}`);
  }
}
