import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '@halfstep/errors';
import type { Redis } from 'ioredis';
import { connectionTo, openSocket, type Endpoint } from './endpoint.ts';
import { followingClient } from './following-client.ts';
import { explainConnectError, isForbidden, type RedisAddress } from './refusals.ts';
import { readShardMap, type Shard, type ShardMap } from './shard-map.ts';
import { probeWrite, visit } from './visit.ts';

const PULSE_MS = 1000;
/** Silence is counted in pulses, not seconds, so that a process that was busy or frozen does not blame Redis. */
const PULSES_OF_SILENCE = 6;
const PULSES_A_MAP = 2;
const ASKING_SECONDS = 2;
const RETRY_MS = 200;
const KEYS_PER_SCAN = 1000;

/** A server outside any cluster is passed over, since it would not hold the same keys. */
function askFallbacks({ options, fallbacks = [] }: RedisAddress): Promise<ShardMap> {
  const ask = async (endpoint: Endpoint): Promise<ShardMap> => {
    const map = await readShardMap({ ...connectionTo(options, endpoint), sentinel: options.sentinel });
    if (map.form === 'single') throw new Error('not a node of a cluster');
    return map;
  };
  return Promise.any(fallbacks.map(ask));
}

/**
 * One deployment of Redis, as it changes. All keys that start with `root` share a slot, so one ordinary connection
 * serves them on a single server, behind Sentinel and in a Redis Cluster alike. When that slot's primary changes or
 * falls silent, every such connection is cut, and finds the new one.
 */
export class Topology {
  readonly address: RedisAddress;
  /** Starts the keys that scripts use together: the prefix, and in a cluster a hash tag after it. */
  readonly root: string;
  readonly probeKey: string;
  #map: ShardMap;
  readonly #clients = new Set<Redis>();
  readonly #sockets = new Set<Socket>();
  readonly #closed = new AbortController();
  /** The primary of `root`, from when it takes a write until it is doubted. */
  #primary: Shard | undefined;
  #finding: Promise<Shard> | undefined;
  #refreshing: Promise<void> | undefined;
  #turn = 0;
  #timer: NodeJS.Timeout | undefined;

  /** Fails with a remedy if the address does not answer. */
  static async open(address: RedisAddress): Promise<Topology> {
    const map = await readShardMap(address.options).catch((error: unknown) => {
      const explained = explainConnectError(error, address);
      if (explained instanceof InputError) throw explained;
      return askFallbacks(address).catch(() => Promise.reject(explained));
    });
    return new Topology(address, map);
  }

  private constructor(address: RedisAddress, map: ShardMap) {
    this.address = address;
    this.#map = map;
    this.root = map.form === 'cluster' ? `${address.prefix}:{${address.prefix}}` : address.prefix;
    this.probeKey = `${this.root}:probe`;
  }

  get map(): ShardMap {
    return this.#map;
  }

  get isSharded(): boolean {
    return this.#map.form === 'cluster';
  }

  /** A client for the keys under `root`, and for channels. Commands wait for as long as there is no primary. */
  connect(): Redis {
    const { options } = this.address;
    const ready = async (): Promise<() => Socket> => {
      const primary = this.#primary ?? (await (this.#finding ??= this.#findPrimary()));
      return () => this.#track(openSocket(connectionTo(options, primary)));
    };
    const redis = followingClient(options, { ready, doubt: () => this.#doubt() });
    this.#clients.add(redis.once('end', () => this.#clients.delete(redis)));
    if (this.#clients.size === 1 && !this.#timer) this.#watch();
    return redis;
  }

  /** Does brief work on the primary of `root`, and fails rather than wait for it. */
  visit<T>(work: (redis: Redis) => Promise<T>): Promise<T> {
    const shard = this.#map.shardOf(this.probeKey) ?? this.address.options;
    return visit(connectionTo(this.address.options, shard), work);
  }

  /** Hands over the keys that match a pattern, from every shard that answers. */
  async scan(match: string, take: (keys: string[]) => Promise<unknown>): Promise<void> {
    const scan = async (redis: Redis): Promise<void> => {
      const batches: AsyncIterable<string[]> = redis.scanStream({ match, count: KEYS_PER_SCAN });
      for await (const keys of batches) await take(keys);
    };
    await Promise.allSettled(
      this.#map.shards.map((shard) => visit(connectionTo(this.address.options, shard), scan)),
    );
  }

  /** Call after an error that suggests the map is wrong. Its informant may be to blame, so the next one is asked. */
  refresh(): Promise<void> {
    if (!this.#refreshing) this.#turn++;
    return this.#poll();
  }

  close(): void {
    this.#closed.abort();
    clearInterval(this.#timer);
    for (const redis of this.#clients) redis.disconnect();
  }

  #poll(): Promise<void> {
    return (this.#refreshing ??= this.#readMap().finally(() => (this.#refreshing = undefined)));
  }

  /**
   * Keeps the last map if nobody gives a whole one. It stays with one informant for as long as its maps work, since
   * one that is cut off from the others would otherwise undo a failover at each of its turns.
   */
  async #readMap(): Promise<void> {
    const { options } = this.address;
    if (this.#map.form === 'single') return;
    const informants: Endpoint[] = [options, ...this.#map.informants];
    for (let tries = 0; tries < informants.length && !this.#closed.signal.aborted; tries++, this.#turn++) {
      const informant = connectionTo(options, informants[this.#turn % informants.length]);
      const map = await readShardMap({ ...informant, sentinel: options.sentinel }, ASKING_SECONDS).catch(
        () => undefined,
      );
      if (map?.form !== this.#map.form || !map.isWhole) continue;
      this.#map = map;
      if (this.#primary && map.shardOf(this.probeKey)?.address !== this.#primary.address) this.#doubt();
      return;
    }
  }

  async #findPrimary(): Promise<Shard> {
    const { signal } = this.#closed;
    for (;;) {
      const shard = this.#map.shardOf(this.probeKey);
      if (shard && (await this.#takesWrites(shard))) {
        this.#finding = undefined;
        return (this.#primary = shard);
      }
      await Promise.all([this.refresh(), sleep(RETRY_MS, undefined, { signal })]);
    }
  }

  /** Missing rights are let through, so that the command that lacks them is the one to fail. */
  #takesWrites(shard: Shard): Promise<boolean> {
    const probe = (redis: Redis): Promise<void> => probeWrite(redis, this.probeKey);
    return visit(connectionTo(this.address.options, shard), probe, ASKING_SECONDS).then(
      () => true,
      isForbidden,
    );
  }

  #track(socket: Socket): Socket {
    this.#sockets.add(socket);
    socket.once('close', () => this.#sockets.delete(socket));
    // A connection that is being closed anyway says nothing about its server.
    return socket.once('error', () => socket.writableEnded || this.#doubt());
  }

  /** An idle connection, such as a subscriber's, would never learn that its server was demoted. */
  #doubt(): void {
    this.#primary = undefined;
    for (const socket of this.#sockets) socket.destroy();
    this.#sockets.clear();
  }

  /** A write each second shows a demotion, and a server that has gone without closing its connections. */
  #watch(): void {
    let [pulses, unanswered] = [0, 0];
    this.#timer = setInterval(() => {
      if (++pulses % PULSES_A_MAP === 0) void this.#poll();
      if (unanswered++ === 0)
        void probeWrite(pulse, this.probeKey)
          .catch(() => undefined)
          .then(() => (unanswered = 0));
      else if (unanswered % PULSES_OF_SILENCE === 0) this.#doubt();
    }, PULSE_MS).unref();
    const pulse = this.connect();
  }
}
