export interface Host {
  readonly cores: number;
  readonly cacheBytes: number;
  /** Tasks that it has been given and has not finished. */
  readonly load: number;
}

export interface Guest<H extends Host> {
  readonly bytes: number;
  /** Where its data is likely to be. */
  readonly home: H | undefined;
}

/**
 * A host for each guest, or undefined where none is large enough. Loads end in proportion to cores. Within that,
 * guests stay at home, and the others are dealt in runs, since neighbouring blocks read much the same rows.
 */
export function place<H extends Host>(guests: readonly Guest<H>[], hosts: readonly H[]): (H | undefined)[] {
  const planned = new Map(hosts.map((host) => [host, 0]));
  const countOf = (host: H): number => planned.get(host) ?? 0;
  const callers = new Map<H | undefined, number>();
  for (const { home } of guests) callers.set(home, (callers.get(home) ?? 0) + 1);
  const burden = (host: H): number => (host.load + countOf(host) + 1) / host.cores;
  // A tie goes to a host that guests call home, so that a settled placement stays as it is.
  const homeless = (host: H): number => (callers.get(host) ?? 0) - countOf(host);
  const lightest = (bytes: number): H | undefined => {
    let best: H | undefined;
    for (const host of hosts) {
      if (host.cacheBytes < bytes) continue;
      if (!best || (burden(host) - burden(best) || homeless(best) - homeless(host)) < 0) best = host;
    }
    return best;
  };
  for (const { bytes } of guests) {
    const host = lightest(bytes);
    if (host) planned.set(host, countOf(host) + 1);
  }

  const claim = (host: H | undefined, bytes: number): H | undefined => {
    if (!host || countOf(host) === 0 || host.cacheBytes < bytes) return undefined;
    planned.set(host, countOf(host) - 1);
    return host;
  };
  const atHome = guests.map(({ home, bytes }) => claim(home, bytes));
  return guests.map(({ bytes }, index) => {
    const vacant = (host: H): boolean => countOf(host) > 0 && host.cacheBytes >= bytes;
    return atHome[index] ?? claim(hosts.find(vacant), bytes) ?? lightest(bytes);
  });
}
