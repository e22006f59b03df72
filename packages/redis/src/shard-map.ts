import { InputError, messageOf, quoteValue } from '@halfstep/errors';
import type { RedisConnection } from '@halfstep/storage';
import type { Redis } from 'ioredis';
import { addressOf, connectionTo, type Endpoint } from './endpoint.ts';
import { SLOT_COUNT, slotOf } from './slots.ts';
import { fieldsOf, visit } from './visit.ts';

export type Form = 'single' | 'cluster' | 'sentinel';

/** A primary and the slots that it serves. Outside a Redis Cluster, one shard has them all. */
export interface Shard extends Endpoint {
  readonly address: string;
  readonly firstSlot: number;
}

type SlotRange = readonly [first: number, last: number, primary: Endpoint];

/** Where each key lives, as one server told it. */
export class ShardMap {
  readonly form: Form;
  readonly shards: readonly Shard[];
  /** The servers that can be asked for a newer map: a cluster's nodes, or the Sentinels. Their order is fixed. */
  readonly informants: readonly Endpoint[];
  readonly #owners = new Array<Shard | undefined>(SLOT_COUNT).fill(undefined);

  constructor(form: Form, ranges: readonly SlotRange[], informants: readonly Endpoint[]) {
    const shards = new Map<string, Shard>();
    for (const [first, last, primary] of ranges.toSorted((left, right) => left[0] - right[0])) {
      const address = addressOf(primary);
      const shard = shards.get(address) ?? { ...primary, address, firstSlot: first };
      shards.set(address, shard);
      this.#owners.fill(shard, first, last + 1);
    }
    this.form = form;
    this.shards = [...shards.values()];
    this.informants = [...new Map(informants.map((each) => [addressOf(each), each])).values()].sort(
      (left, right) => addressOf(left).localeCompare(addressOf(right)),
    );
  }

  get isWhole(): boolean {
    return !this.#owners.includes(undefined);
  }

  shardOf(key: string): Shard | undefined {
    return this.#owners[this.form === 'cluster' ? slotOf(key) : 0];
  }
}

/** Finds out which form of Redis a server belongs to, and where its primaries are. */
export function readShardMap(
  server: RedisConnection,
  seconds?: number,
  signal?: AbortSignal,
): Promise<ShardMap> {
  const read = (redis: Redis): Promise<ShardMap> => askForMap(redis, server);
  const first = { ...server, db: 0 };
  return visit(first, read, seconds, signal).catch((error: unknown) => {
    // Sentinels have accounts of their own, and often none.
    if (server.sentinel === undefined || !messageOf(error).includes('WRONGPASS')) throw error;
    return visit({ ...first, username: undefined, password: undefined }, read, seconds, signal);
  });
}

/** The plain server that holds a key just now. */
export async function locatePrimary(
  connection: RedisConnection,
  key: string,
  signal?: AbortSignal,
): Promise<RedisConnection> {
  const shard = (await readShardMap(connection, undefined, signal)).shardOf(key);
  if (!shard) throw new Error('CLUSTERDOWN No shard serves the slot of this key');
  return connectionTo(connection, shard);
}

async function askForMap(redis: Redis, { host, port, db, sentinel }: RedisConnection): Promise<ShardMap> {
  const asked = { host, port };
  // Every account may say HELLO, unlike INFO. A server too old for it is taken to be a single one.
  const { mode } = fieldsOf(await redis.call('HELLO').catch(() => []));
  const refuse = (problem: string): InputError =>
    new InputError('REDIS_UNSUITABLE', `The server at ${addressOf(asked)} ${problem}.`);
  if (mode === 'sentinel') return askSentinel(redis, asked, sentinel, refuse);
  if (sentinel !== undefined)
    throw refuse(`is not a Sentinel. Give a Sentinel's host and port (often 26379), or leave out ?sentinel=`);
  if (mode !== 'cluster') {
    if (db !== 0) await redis.select(db);
    return new ShardMap('single', [[0, SLOT_COUNT - 1, asked]], []);
  }
  if (db !== 0) throw refuse(`belongs to a Redis Cluster, which has no database ${db}. Leave out /${db}`);

  const ranges = (await redis.call('CLUSTER', 'SLOTS')) as [number, number, ...[string | null, number][]][];
  // A node that does not know its own address gives none, and means the one by which it was reached.
  const endpointOf = ([name, at]: [string | null, number]): Endpoint => ({
    host: name && name !== '?' ? name : host,
    port: at,
  });
  return new ShardMap(
    'cluster',
    ranges.map(([first, last, primary]) => [first, last, endpointOf(primary)]),
    ranges.flatMap(([, , ...nodes]) => nodes.map(endpointOf)),
  );
}

async function askSentinel(
  redis: Redis,
  asked: Endpoint,
  name: string | undefined,
  refuse: (problem: string) => InputError,
): Promise<ShardMap> {
  const list = async (...command: string[]): Promise<Record<string, unknown>[]> =>
    ((await redis.call('SENTINEL', ...command).catch(() => [])) as unknown[]).map(fieldsOf);
  const found = name && ((await redis.call('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', name)) as string[] | null);
  if (!name || !found) {
    const names = (await list('MASTERS')).map((primary) => String(primary.name));
    const problem = name
      ? `is a Sentinel that watches no primary named ${quoteValue(name)}`
      : 'is a Sentinel';
    const watched =
      names.length > 1 ? `, or another of ${names.map((each) => quoteValue(each)).join(', ')}` : '';
    throw refuse(`${problem}. Put ?sentinel=${names[0] ?? 'NAME'} in the address${watched}`);
  }
  const others = (await list('SENTINELS', name)).map(({ ip, port }) => ({
    host: String(ip),
    port: Number(port),
  }));
  const primary = { host: found[0], port: Number(found[1]) };
  return new ShardMap('sentinel', [[0, SLOT_COUNT - 1, primary]], [asked, ...others]);
}
