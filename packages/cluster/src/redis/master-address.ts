import { InputError, quoteValue } from '@halfstep/errors';
import type { RedisAddress } from '@halfstep/redis';
import { parseRedisUrl, type RedisUse } from '@halfstep/storage';

const DEFAULT_PREFIX = 'halfstep';
const MASTER: RedisUse = {
  parameters: ['prefix', 'ca', 'sentinel'],
  form: 'redis://host[:port][/db][?prefix=name][&ca=file][&sentinel=name], with any [user]:password@ before the host',
  refuse: (problem) => new InputError('BAD_MASTER', `The master's address ${problem}.`),
};

export function parseMasterAddress(master: string): RedisAddress {
  const { options, parameters } = parseRedisUrl(tidied(master), MASTER);
  const { prefix = DEFAULT_PREFIX } = parameters;
  if (!/^[\w.-]{1,64}$/.test(prefix))
    throw MASTER.refuse(`has the prefix ${quoteValue(prefix)}. Use 1 to 64 letters, digits, dots, - or _`);
  const { tls, host, port, db, sentinel } = options;
  const server = `${tls ? 'rediss' : 'redis'}://${host.includes(':') ? `[${host}]` : host}:${port}`;
  const query = [
    ...(prefix === DEFAULT_PREFIX ? [] : [`prefix=${prefix}`]),
    ...(sentinel ? [`sentinel=${encodeURIComponent(sentinel)}`] : []),
  ].join('&');
  const label = `${server}${db ? `/${db}` : ''}${query && `?${query}`}`;
  return { label, prefix, options };
}

/** A well-formed URL is read by the standard's rules, which allow an empty port and take `+` for a space. */
function tidied(master: string): string {
  const url = URL.canParse(master) ? new URL(master) : undefined;
  if (!url?.hostname || url.hash || !/^\/?\d*$/.test(url.pathname)) return master;
  const query = Array.from(url.searchParams, (pair) => pair.map(encodeURIComponent).join('='));
  return `${url.href.split(/[?#]/)[0]}?${query.join('&')}`;
}
