import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parseMasterAddress, readClusterStatus, withFallbacks, type ClusterStatus } from '@halfstep/cluster';
import { InputError } from '@halfstep/errors';
import { isUnreachable, Topology, type RedisAddress } from '@halfstep/redis';
import { tryLock, type Unlock } from '@halfstep/storage';
import type { Logger } from 'pino';
import { allowedFolder } from '../access/job-access.ts';
import type { Host } from '../host.ts';
import type { RedisState } from '../jobs/job-index.ts';
import { serve, type ServeOptions } from '../serve.ts';
import { Leader } from './leader.ts';
import { RelayClient, serveRelay, type Relay } from './relay.ts';
import { Runner } from './runner.ts';

const STANDBY_POLL_MS = 500;
const CLUSTER_FRESH_MS = 500;

export interface DriverOptions extends ServeOptions {
  readonly master: string;
  /** Jobs that run at once. */
  readonly concurrency: number;
  /** What jobs sent over HTTP may reach. */
  readonly allowFolders: readonly string[];
  readonly allowVariables: readonly string[];
}

/** Serves until the signal aborts. Of the drivers that share a home, the one that holds its lock leads. */
export async function runDriver(host: Host, options: DriverOptions, signal: AbortSignal): Promise<void> {
  const { concurrency } = options;
  let { master } = options;
  let address = parseMasterAddress(master);
  let leader: Leader | undefined;
  let relay: Relay | undefined;
  let latest: { at: number; status: Promise<ClusterStatus> } | undefined;
  const driver = {
    access: { folders: options.allowFolders.map(allowedFolder), variables: options.allowVariables },
    isLeader: () => leader !== undefined,
    redisState: (): RedisState => (leader ? (leader.hasRedis ? 'up' : 'down') : 'unknown'),
    relayProblem: () => relay?.problem,
    wake: () => leader?.review(),
    readCluster(): Promise<ClusterStatus> {
      if (!latest || performance.now() - latest.at > CLUSTER_FRESH_MS)
        latest = { at: performance.now(), status: readClusterStatus(master) };
      return latest.status;
    },
  };
  const beforeListening = async (): Promise<void> => {
    // Each job connects anew, and by then the server in the address may have failed for good.
    master = await withFallbacks(master);
    address = parseMasterAddress(master);
    await driver.readCluster();
    const unlock = await tryToLead(host);
    if (!unlock) return;
    // In the middle of a failover nobody can be asked, and the question is put again before this driver leads.
    await refuseOtherDriver(address)
      .catch((error: unknown) => isUnreachable(error) || Promise.reject(error))
      .finally(unlock);
  };
  await serve({ ...host, concurrency }, { ...options, driver, beforeListening }, async (service, log) => {
    const unlock = await waitToLead(host, log, signal);
    if (!unlock) return;
    let topology: Topology | undefined;

    // Redis may go away while the queues are being made, and that must not hold up a stop.
    signal.addEventListener('abort', () => leader ?? topology?.close());
    try {
      // Redis may be down when a standby takes over, so keep trying until it is back.
      while (!leader && !signal.aborted) {
        try {
          if (!relay) await refuseOtherDriver(address);
          topology ??= await Topology.open(address);
          relay ??= await serveRelay(topology, service);
          leader = await Leader.start(service, new Runner(service, master, log), topology, concurrency);
        } catch (error) {
          if (signal.aborted) return;
          if (!isUnreachable(error)) throw error;
          service.onTrouble(error);
          await delay(STANDBY_POLL_MS);
        }
      }
      if (signal.aborted) return;
      log.info({ master: address.label }, 'leading');
      await once(signal, 'abort');
    } finally {
      relay?.stop();
      await leader?.close();
      topology?.close();
      unlock();
    }
  });
}

function tryToLead({ home }: Host): Promise<Unlock | undefined> {
  return tryLock(join(home.locks, 'driver.lock'));
}

async function waitToLead(host: Host, log: Logger, signal: AbortSignal): Promise<Unlock | undefined> {
  for (let tries = 0; !signal.aborted; tries++) {
    const unlock = await tryToLead(host);
    if (unlock) return unlock;
    if (tries === 0) log.info('standing by, as another driver leads');
    await delay(STANDBY_POLL_MS);
  }
  return undefined;
}

/** The caller holds this home's lock, so any driver that answers on this Redis must have another home. */
async function refuseOtherDriver(address: RedisAddress): Promise<void> {
  const relay = await RelayClient.connect(address);
  const other = await relay.ping().finally(() => relay.close());
  if (!other) return;
  throw new InputError(
    'OTHER_DRIVER',
    `A driver on ${other.host} already serves ${address.label}, from another home. To stand by for it, share its --home. To run apart, add ?prefix=name to --master.`,
  );
}
