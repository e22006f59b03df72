import { HalfstepError, InputError } from '@halfstep/errors';
import type { Redis } from 'ioredis';
import { connectionTo } from './endpoint.ts';
import { explainConnectError, isForbidden, isPassing, reasonOf } from './refusals.ts';
import type { Shard } from './shard-map.ts';
import { tagOf } from './slots.ts';
import type { Topology } from './topology.ts';
import { probeWrite, visit } from './visit.ts';

/** One primary. Its figures are 0 when it does not answer, or the account may not run INFO. */
export interface ShardHealth {
  /** Its host and port. */
  readonly address: string;
  readonly version: string;
  readonly usedBytes: number;
  /** 0 when there is no limit. */
  readonly maxBytes: number;
  /** Since the server started. */
  readonly receivedBytes: number;
  readonly sentBytes: number;
  /** Over the last second or two. */
  readonly receivedBytesPerSecond: number;
  readonly sentBytesPerSecond: number;
  /** Why no job can use it just now, with the remedy. */
  readonly problem?: string;
}

export interface RedisHealth {
  readonly shards: readonly ShardHealth[];
  /** Why no job can run just now, with the remedy. */
  readonly problem?: string;
}

interface Finding {
  readonly shard: ShardHealth;
  readonly hasAnswered: boolean;
  /** Set if waiting will not mend the problem. */
  readonly refusal?: HalfstepError;
}

const ANSWER_SECONDS = 3;

export async function readHealth(topology: Topology): Promise<RedisHealth> {
  return summarise(topology, await examine(topology));
}

/** Refuses a Redis that is set up wrongly. A cluster that is only in the middle of a change is let through. */
export async function checkHealth(topology: Topology): Promise<RedisHealth> {
  const findings = await examine(topology);
  for (const { refusal } of findings) if (refusal) throw refusal;
  return summarise(topology, findings);
}

/** Fails at once, with the cause, where a client from `connect` would wait. */
export async function checkWritable(topology: Topology): Promise<void> {
  const isWritable = await topology
    .visit((redis) => probeWrite(redis, topology.probeKey))
    .then(() => true, isForbidden);
  const problem = isWritable ? undefined : (await readHealth(topology)).problem;
  if (problem) throw new HalfstepError('REDIS_UNREACHABLE', problem);
}

function examine(topology: Topology): Promise<Finding[]> {
  return Promise.all(topology.map.shards.map((shard) => examineShard(topology, shard)));
}

function summarise({ map, address }: Topology, findings: readonly Finding[]): RedisHealth {
  // A silent shard makes all the others refuse commands, so it is the one to name.
  const culprit =
    findings.find(({ hasAnswered }) => !hasAnswered) ?? findings.find(({ shard }) => shard.problem);
  const gaps = `The Redis Cluster at ${address.label} has slots that no shard serves. Form it with redis-cli --cluster create, or mend it with --cluster fix.`;
  return {
    shards: findings.map(({ shard }) => shard),
    problem: culprit?.shard.problem ?? (map.isWhole ? undefined : gaps),
  };
}

async function examineShard(topology: Topology, shard: Shard): Promise<Finding> {
  const { address, map } = topology;
  const role = map.form === 'cluster' ? 'shard' : 'primary';
  const subject = `${map.form === 'single' ? '' : `The ${role} ${shard.address} of `}Redis at ${address.label}`;
  const isOwner = shard === map.shardOf(topology.probeKey);
  const key = isOwner ? topology.probeKey : `${address.prefix}:probe${tagOf(shard.firstSlot)}`;
  let info: string | undefined;
  const ask = async (redis: Redis): Promise<void> => {
    info = await redis.info().catch((error: unknown) => (isForbidden(error) ? '' : Promise.reject(error)));
    await probeWrite(redis, key);
  };
  const failure = await visit(connectionTo(address.options, shard), ask, ANSWER_SECONDS).then(
    () => undefined,
    (error: unknown) => error,
  );
  const field = (name: string): string => new RegExp(`^${name}:(.*?)\r?$`, 'm').exec(info ?? '')?.[1] ?? '';
  const finding = (problem?: string, refusal?: HalfstepError): Finding => ({
    shard: { address: shard.address, ...figuresOf(field), problem },
    hasAnswered: info !== undefined,
    refusal,
  });
  const unsuitable = (text: string): Finding =>
    finding(`${subject} ${text}.`, new InputError('REDIS_UNSUITABLE', `${subject} ${text}.`));

  const [version, policy] = [field('redis_version'), field('maxmemory_policy')];
  if (parseInt(version) < 5) return unsuitable(`is version ${version}. Use 6.2 or later`);
  if (Number(field('maxmemory')) > 0 && policy !== 'noeviction')
    return unsuitable(
      `is set to evict keys (maxmemory-policy ${policy}), which would lose tasks and blocks. Set maxmemory-policy to noeviction: in a managed service's parameters, or in redis.conf (CONFIG SET lasts only until a restart)`,
    );
  if (failure === undefined) return finding();
  const reason = reasonOf(failure);
  if (map.form === 'single' && reason.includes('READONLY'))
    return unsuitable('is a read-only replica. Use its primary, or wait for a failover to end');
  // Data follows a slot that is on the move. The queues must wait until theirs has arrived.
  if (reason.startsWith('ASK') && !isOwner) return finding();
  if (isPassing(failure))
    return finding(
      `${subject} takes no writes just now (${reason}). Wait for a failover or resharding to end, or look at its log.`,
    );
  // Each node has its own accounts and certificate, so the one that refused is named.
  const label = map.form === 'single' ? address.label : `${shard.address}, a node of ${address.label},`;
  const explained = explainConnectError(failure, { ...address, label });
  if (explained instanceof InputError) return finding(explained.message, explained);
  if (info !== undefined) return finding(`${subject} refuses writes (${reason}). Its log says more.`);
  return finding(
    `${subject} does not answer (${reason}). Check that it runs and can be reached, or promote its replica.`,
  );
}

function figuresOf(field: (name: string) => string): Omit<ShardHealth, 'address'> {
  return {
    version: field('redis_version'),
    usedBytes: Number(field('used_memory')),
    maxBytes: Number(field('maxmemory')),
    receivedBytes: Number(field('total_net_input_bytes')),
    sentBytes: Number(field('total_net_output_bytes')),
    receivedBytesPerSecond: 1024 * Number(field('instantaneous_input_kbps')),
    sentBytesPerSecond: 1024 * Number(field('instantaneous_output_kbps')),
  };
}
