import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@halfstep/errors';
import { addressOf, connectionTo, type Endpoint } from '../endpoint.ts';
import { isPassing, reasonOf } from '../refusals.ts';
import type { ShardMap } from '../shard-map.ts';
import type { Topology } from '../topology.ts';
import { Link, LinkLostError, type Request, type RequestSink } from './link.ts';

/** Enough reads ahead, over all shards, to keep a link busy. More would only delay what is urgent. */
const BYTES_AHEAD = 2 ** 21;
const REDIRECTS_IN_A_ROW = 3;
const RETRY_MS = 100;
const KEYS_AT_ONCE = 1000;

export interface Stall {
  /** Names the server and its error. */
  readonly problem: string;
  readonly since: number;
}

/**
 * Moves large values to and from the shard of each key. ioredis would copy each value twice and leave both copies
 * to the collector, which costs a worker more than the network does. Every command here can safely be sent twice,
 * and is, until it works or the client is closed.
 */
export class BulkClient {
  readonly #topology: Topology;
  readonly #links = new Map<string, Link>();
  readonly #stalls = new Set<Stall>();
  #map: ShardMap;
  #closed: LinkLostError | undefined;

  constructor(topology: Topology) {
    this.#topology = topology;
    this.#map = topology.map;
  }

  /** The command that has been failing for longest. */
  get stall(): Stall | undefined {
    const [oldest] = this.#stalls;
    return oldest;
  }

  async set(key: string, pieces: readonly Uint8Array[], ttlMs: number): Promise<void> {
    await this.#send(key, { commands: [['SET', key, pieces, 'PX', String(ttlMs)]] });
  }

  /** Resolves to the value's length, which is 0 if it is missing. */
  get(key: string, sink: RequestSink): Promise<number> {
    return this.#send(key, { commands: [['GET', key]], sink });
  }

  /** `ranges` has the first and last byte of each, which count from the end if negative. Resolves to their total length. */
  getRanges(key: string, ranges: readonly number[], sink: RequestSink, isAhead = false): Promise<number> {
    const commands: string[][] = [];
    let replyBytes = 0;
    for (let at = 0; at < ranges.length; at += 2) {
      commands.push(['GETRANGE', key, String(ranges[at]), String(ranges[at + 1])]);
      replyBytes += ranges[at + 1] - ranges[at] + 1;
    }
    return this.#send(key, { commands, sink, replyBytes, isAhead });
  }

  async unlink(keys: readonly string[]): Promise<void> {
    // A cluster takes the keys of only one slot in a command.
    if (this.#topology.isSharded) return this.#sendForEach(keys, 'UNLINK');
    for (let at = 0; at < keys.length; at += KEYS_AT_ONCE)
      await this.#send(keys[at], { commands: [['UNLINK', ...keys.slice(at, at + KEYS_AT_ONCE)]] });
  }

  prolong(keys: readonly string[], ttlMs: number): Promise<void> {
    return this.#sendForEach(keys, 'PEXPIRE', String(ttlMs));
  }

  /** Every command under way fails, with this message. */
  close(message = 'the connection was closed'): void {
    this.#closed = new LinkLostError(message);
    for (const link of this.#links.values()) link.close();
  }

  async #sendForEach(keys: readonly string[], name: string, ...rest: string[]): Promise<void> {
    for (let at = 0; at < keys.length; at += KEYS_AT_ONCE)
      await Promise.all(
        keys.slice(at, at + KEYS_AT_ONCE).map((key) => this.#send(key, { commands: [[name, key, ...rest]] })),
      );
  }

  async #send(key: string, request: Request): Promise<number> {
    let redirect: Redirect | undefined;
    let stall: Stall | undefined;
    try {
      for (let tries = 1; ; tries++) {
        if (this.#closed) throw this.#closed;
        const server = redirect ?? this.#topology.map.shardOf(key) ?? this.#topology.address.options;
        const link = this.#linkTo(server);
        try {
          return await link.send(request, redirect?.isAsking);
        } catch (error) {
          if (this.#closed || !isWorthRepeating(error)) throw this.#closed ?? error;
          stall ??= {
            problem: `Cannot move data to or from Redis at ${addressOf(server)} (${reasonOf(error)}).`,
            since: performance.now(),
          };
          this.#stalls.add(stall);
          const named = redirectIn(messageOf(error), server);
          // Behind a stable address, only a new connection reaches the new primary.
          if (/^(READONLY|MASTERDOWN)/.test(messageOf(error))) link.close();
          if (!named?.isAsking) void this.#topology.refresh();
          redirect = tries % (REDIRECTS_IN_A_ROW + 1) === 0 ? undefined : named;
          if (!redirect) await sleep(RETRY_MS);
        }
      }
    } finally {
      if (stall) this.#stalls.delete(stall);
    }
  }

  #linkTo(server: Endpoint): Link {
    const { map, address } = this.#topology;
    if (map !== this.#map) this.#leaveFormerPrimaries(map);
    const at = addressOf(server);
    let link = this.#links.get(at);
    if (!link || link.isLost) this.#links.set(at, (link = new Link(connectionTo(address.options, server))));
    link.windowBytes = BYTES_AHEAD / map.shards.length;
    return link;
  }

  /** A primary that Sentinel has replaced may go on taking writes, which nobody else would see. */
  #leaveFormerPrimaries(map: ShardMap): void {
    for (const { address } of this.#map.shards)
      if (!map.shards.some((shard) => shard.address === address)) this.#links.get(address)?.close();
    this.#map = map;
  }
}

function isWorthRepeating(error: unknown): boolean {
  return (
    error instanceof LinkLostError || isPassing(error) || messageOf(error).includes('max number of clients')
  );
}

interface Redirect extends Endpoint {
  /** The slot is on its way there, and only this key is known to have arrived. */
  readonly isAsking: boolean;
}

function redirectIn(message: string, asked: Endpoint): Redirect | undefined {
  const [, kind, host, port] = /^(MOVED|ASK) \d+ (.*):(\d+)$/.exec(message) ?? [];
  return kind ? { host: host || asked.host, port: Number(port), isAsking: kind === 'ASK' } : undefined;
}
