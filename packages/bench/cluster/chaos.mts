// Runs whole jobs on a sharded Redis Cluster under seeded faults, and compares each with a local run. Needs root.
// Usage: cluster/chaos [SEED] [FAULTS]
import { appendFileSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from '../harness/processes.mts';
import { LEASE_MS } from './chaos-faults.mts';
import { Job, writeRatings, type JobOptions } from './chaos-job.mts';
import { Striker } from './chaos-striker.mts';
import { Worker } from './chaos-workers.mts';
import { waitUntil, type Host } from './host.mts';
import { Network } from './network.mts';
import { ReplicatedShards } from './replicated-shards.mts';

const FULL_RUN = 200;
const [SHARDS, WORKERS] = [3, 3];
/** A job that has not ended this long after its last fault hangs. Its own limit on waiting is shorter. */
const HANG_SECONDS = 90;
const MOST_CALM_JOBS = 10;
const TIMEOUTS = {
  HALFSTEP_WORKER_TIMEOUT: String(LEASE_MS / 1000),
  HALFSTEP_WAIT_TIMEOUT: '45',
  HALFSTEP_KEY_TIMEOUT: '20',
};

const [seed = 1, faultCount = FULL_RUN] = process.argv.slice(2).map(Number);
if (!Number.isInteger(seed) || !Number.isInteger(faultCount))
  throw new Error(
    `${process.argv.slice(2).join(' ')} is not a seed and a count of faults. Give whole numbers.`,
  );
const folder = join(CACHE, `chaos-${seed}-${process.pid}`);
mkdirSync(folder, { recursive: true });

const notes: string[] = [];
let notedAt = Date.now();
function note(text: string): void {
  notedAt = Date.now();
  const line = `${new Date(notedAt).toISOString().slice(11, -1)} ${text}`;
  notes.push(line);
  console.log(line);
  appendFileSync(join(folder, 'faults.log'), `${line}\n`);
}

async function runUnderFaults(host: Host, options: JobOptions, striker: Striker): Promise<void> {
  const job: Job = new Job(host, { ...options, onEvent: (event) => striker.consider(job, event) });
  await waitUntil(
    'the job has ended',
    async () => {
      await striker.recovery;
      if (Date.now() - notedAt > 1000 * HANG_SECONDS)
        throw new Error(`The job hangs in ${job.tracker.stage ?? 'no stage of those struck'}.`);
      return !job.driver.running && !striker.recovery;
    },
    Infinity,
  );
  await job.check();
}

async function play(network: Network): Promise<void> {
  const redis = await ReplicatedShards.start(network, SHARDS);
  const master = redis.nodes[0].url;
  const env = { ...TIMEOUTS, HALFSTEP_MASTER: master, HALFSTEP_HOME: 'home' };
  const workers = Array.from(
    { length: WORKERS },
    (_, index) => new Worker(network.addHost(`worker${index}`), env),
  );
  const host = network.addHost('driver');
  writeRatings(host, seed);
  const local = new Job(host, { master: 'local[2]' });
  await local.check();
  await Promise.all(workers.map((worker) => worker.revive()));

  const striker = new Striker({ network, redis, workers }, seed, faultCount, note);
  const { tally } = striker;
  const totals: number[] = [];
  do {
    await runUnderFaults(host, { master, env, local }, striker);
    note(`Job ${totals.push(tally.total)} equals the local one.`);
    if (totals.at(-1 - MOST_CALM_JOBS) === tally.total)
      throw new Error(
        `${MOST_CALM_JOBS} jobs in a row met no fault, so some stage or kind cannot be struck:\n${tally.table()}`,
      );
  } while (!striker.isSpent);

  console.log(`\n${tally.table()}\n`);
  console.log(
    `Under ${tally.total} faults, ${totals.length} jobs gave the local run's model, metrics and published bytes.`,
  );
  if (faultCount >= FULL_RUN && tally.missed().length > 0)
    throw new Error(`Never struck: ${tally.missed().join('; ')}.`);
}

try {
  await Network.with({ folder }, play);
  rmSync(folder, { recursive: true });
} catch (error) {
  console.error(`\nFAILED with seed ${seed}: ${error instanceof Error ? error.message : error}`);
  console.error(`\nLast came:\n${notes.slice(-6).join('\n')}\n\nEach host's log and files are in ${folder}`);
  // The rest of a fault may still be waiting for hosts that are gone.
  process.exit(1);
}
