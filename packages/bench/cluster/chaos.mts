// Trains under seeded random faults of workers, the driver and Redis, and compares the model with a local one.
// Usage: chaos.mts [SEED] [FAULTS]
import { readdirSync, rmSync, truncateSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Rig, type Command } from '../../cli/test/cluster-rig.ts';
import { SeededRandom } from '../../kernel/src/index.ts';

const [seed = 1, faultCount = 40] = process.argv.slice(2).map(Number);
const random = new SeededRandom(seed);
const LEASE_MS = 2000;
/** A fault follows each few iterations, so there are enough for all faults to strike one fit. */
const ITERATIONS_PER_FAULT = 8;

const rig = await Rig.start({ HALFSTEP_WORKER_TIMEOUT: String(LEASE_MS / 1000), HALFSTEP_KEY_TIMEOUT: '20' });
const train = (out: string, ...flags: string[]): Command =>
  rig.run([
    ...['train', 'ratings.csv', '--out', out, '--implicit-prefs', '--rank', '16', '--num-blocks', '8'],
    ...['--max-iter', String(ITERATIONS_PER_FAULT * faultCount), '--checkpoint-interval', '3', ...flags],
  ]);
let workers: Command[] = [];
let driver: Command;
/** The furthest iteration of any driver. The next may resume from there, and report none before it. */
let reached = 0;

function noteProgress(): void {
  for (const [, iteration] of driver.stderr.matchAll(/^Iteration (\d+)/gm))
    reached = Math.max(reached, Number(iteration));
}

function addWorker(): void {
  workers.push(rig.run(['worker', '--cores', '1', '--memory', '1g', '--quiet']));
}

function replaceWorker(signal: NodeJS.Signals): void {
  workers.splice(random.between(0, workers.length - 1), 1)[0].signal(signal);
  addWorker();
}

async function freeze(pid: number): Promise<void> {
  process.kill(pid, 'SIGSTOP');
  await sleep(random.between(LEASE_MS / 4, 2 * LEASE_MS));
  process.kill(pid, 'SIGCONT');
}

async function restartDriver(meanwhile?: () => void): Promise<void> {
  driver.signal('SIGKILL');
  await driver.exited;
  noteProgress();
  meanwhile?.();
  driver = train('cluster');
}

function truncateCheckpoint(): void {
  const files = readdirSync(rig.path('home'), { recursive: true, encoding: 'utf8' })
    .filter((path) => /^checkpoints.*\/\d+\/users\.arrow$/.test(path))
    .sort((left, right) => left.localeCompare(right, 'en', { numeric: true }));
  if (files.length > 1) truncateSync(rig.path('home', files[files.length - 1]), 1000);
}

/** Workers have cached the blocks, so only a new one would notice. */
function spoilRatings(spoil: (key: string) => void): void {
  rig.keys('*:data:*ratings*').forEach(spoil);
  replaceWorker('SIGTERM');
}

const FAULTS: Record<string, () => unknown> = {
  'worker killed': () => replaceWorker('SIGKILL'),
  'worker drained': () => replaceWorker('SIGTERM'),
  'worker frozen': () => freeze(random.pick(workers).pid),
  'all workers killed': () => {
    for (const worker of workers) worker.signal('SIGKILL');
    workers = [];
    for (let count = random.between(1, 3); count > 0; count--) addWorker();
  },
  'driver killed': () => restartDriver(),
  'driver killed, checkpoint truncated': () => restartDriver(truncateCheckpoint),
  'driver frozen': () => freeze(driver.pid),
  'Redis restarted empty': () => rig.redis.restart(),
  'Redis frozen': () => freeze(rig.redis.pid),
  'Redis flushed': () => rig.ask('FLUSHALL'),
  'Redis connections cut': () => rig.ask('CLIENT', 'KILL', 'TYPE', 'normal'),
  'Redis full': async () => {
    rig.ask('CONFIG', 'SET', 'maxmemory', '1mb');
    await sleep(random.between(200, 2000));
    rig.ask('CONFIG', 'SET', 'maxmemory', '0');
  },
  'blocks corrupted': () =>
    spoilRatings((key) =>
      rig.ask(
        'EVAL',
        "if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('SETRANGE', KEYS[1], 900, 'chaos') end",
        '1',
        key,
      ),
    ),
  'blocks deleted': () => spoilRatings((key) => rig.ask('DEL', key)),
};

try {
  rig.writeRatings('ratings.csv', { rows: 50_000, users: 5000, items: 1000, seed });
  await train('local', '--master', 'local[2]').succeeds();
  rmSync(rig.path('home'), { recursive: true });
  for (let count = 0; count < 3; count++) addWorker();
  driver = train('cluster');
  for (let fault = 1; fault <= faultCount; fault++) {
    noteProgress();
    // One fault in four strikes while the job is still recovering from the last.
    if (fault === 1 || !random.chance(0.25)) {
      reached += random.between(2, 4);
      await driver.says(`Iteration ${reached}/`);
    }
    await sleep(random.between(0, 100));
    if (!driver.running) throw new Error(`The driver ended before fault ${fault}:\n${driver.stderr}`);
    const [name, strike] = random.pick(Object.entries(FAULTS));
    console.log(`${fault}. After iteration ${reached}: ${name}`);
    await strike();
  }
  await driver.succeeds();
  const same = rig.digest('cluster') === rig.digest('local');
  console.log(
    `After ${faultCount} faults the model ${same ? 'equals' : 'DIFFERS FROM'} the local one, bit for bit.`,
  );
  if (!same) process.exitCode = 1;
} finally {
  await rig.close();
}
