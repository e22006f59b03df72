import { InputError, quoteValue } from '@halfstep/errors';
import { parseRedisUrl, type RedisConnection, type RedisUse } from '@halfstep/storage';

export interface MasterAddress {
  /** The address as messages show it, without the password. */
  readonly label: string;
  /** Starts every key, so that clusters can share a server. */
  readonly prefix: string;
  readonly options: RedisConnection;
}

const DEFAULT_PREFIX = 'halfstep';
const MASTER: RedisUse = {
  parameters: ['prefix', 'ca'],
  form: 'redis://host[:port][/db][?prefix=name][&ca=file], with any [user]:password@ before the host',
  refuse: (problem) => new InputError('BAD_MASTER', `The master's address ${problem}.`),
};

export function parseMasterAddress(master: string): MasterAddress {
  const { options, parameters } = parseRedisUrl(tidied(master), MASTER);
  const { prefix = DEFAULT_PREFIX } = parameters;
  if (!/^[\w.-]{1,64}$/.test(prefix))
    throw MASTER.refuse(`has the prefix ${quoteValue(prefix)}. Use 1 to 64 letters, digits, dots, - or _`);
  const { tls, host, port, db } = options;
  const server = `${tls ? 'rediss' : 'redis'}://${host.includes(':') ? `[${host}]` : host}:${port}`;
  const label = `${server}${db ? `/${db}` : ''}${prefix === DEFAULT_PREFIX ? '' : `?prefix=${prefix}`}`;
  return { label, prefix, options };
}

/** A well-formed URL is read by the standard's rules, which allow an empty port and take `+` for a space. */
function tidied(master: string): string {
  const url = URL.canParse(master) ? new URL(master) : undefined;
  if (!url?.hostname || url.hash || !/^\/?\d*$/.test(url.pathname)) return master;
  const query = Array.from(url.searchParams, (pair) => pair.map(encodeURIComponent).join('='));
  return `${url.href.split(/[?#]/)[0]}?${query.join('&')}`;
}
