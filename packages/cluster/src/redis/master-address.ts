import { InputError, quoteValue } from '@halfstep/errors';
import { addressOf, Topology, type Endpoint, type RedisAddress } from '@halfstep/redis';
import { parseRedisUrl, parseServerUrl, type RedisUse } from '@halfstep/storage';

const DEFAULT_PREFIX = 'halfstep';
/** Enough to outlast several failures, and few enough to read in a run's record. */
const MAX_LEARNT_FALLBACKS = 4;
const MASTER: RedisUse = {
  parameters: ['prefix', 'ca', 'sentinel', 'fallback'],
  form: 'redis://host[:port][/db][?prefix=name][&ca=file][&sentinel=name][&fallback=host:port,…], with any [user]:password@ before the host',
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
  const fallbacks = parameters.fallback?.split(',').map((text) => endpointOf(text, port));
  return { label, prefix, options, fallbacks };
}

function endpointOf(text: string, defaultPort: number): Endpoint {
  const url = parseServerUrl(`redis://${text}`);
  // The text is not shown, since someone may have put a password into it.
  if (!url?.host || /[@/?]/.test(text))
    throw MASTER.refuse('has a fallback that is no host and port. Write fallback=host:port,host:port');
  return { host: url.host, port: url.port ?? defaultPort };
}

/** Adds other nodes or Sentinels to an address, so that it still works when its own server has failed. */
export async function withFallbacks(master: string): Promise<string> {
  const address = parseMasterAddress(master);
  const { informants } = (await Topology.open(address)).map;
  const others = informants.map(addressOf).filter((each) => each !== addressOf(address.options));
  if (address.fallbacks || others.length === 0) return master;
  const start = tidied(master).trim().replace(/\?$/, '');
  const joint = parseServerUrl(start)?.parameters.length ? '&' : '?';
  return `${start}${joint}fallback=${others.slice(0, MAX_LEARNT_FALLBACKS).join(',')}`;
}

/** A well-formed URL is read by the standard's rules, which allow an empty port and take `+` for a space. */
function tidied(master: string): string {
  const url = URL.canParse(master) ? new URL(master) : undefined;
  if (!url?.hostname || url.hash || !/^\/?\d*$/.test(url.pathname)) return master;
  const query = Array.from(url.searchParams, (pair) => pair.map(encodeURIComponent).join('='));
  return `${url.href.split(/[?#]/)[0]}?${query.join('&')}`;
}
