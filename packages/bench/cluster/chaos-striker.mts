import { setTimeout as sleep } from 'node:timers/promises';
import { SeededRandom } from '../../kernel/src/index.ts';
import type { JobEvent } from '../../pipeline/src/index.ts';
import { CLIENT_FAULTS, LEASE_MS, SHARD_FAULTS, type Aftermath, type Scene } from './chaos-faults.mts';
import type { Job } from './chaos-job.mts';
import type { Stage } from './chaos-stages.mts';
import { Tally } from './chaos-tally.mts';
import { waitUntil, type Host } from './host.mts';

const FAULTS = { ...CLIENT_FAULTS, ...SHARD_FAULTS };
/** The chance that an event draws a fault, where a stage has many. Otherwise its first would draw them all. */
const CHANCES: Partial<Record<Stage, number>> = {
  'start factors': 0.4,
  'half-steps': 0.03,
  evaluation: 0.5,
  'top-k': 0.5,
};
const SECOND_FAULT_CHANCE = 0.3;

export type Cluster = Pick<Scene, 'network' | 'redis' | 'workers'>;

/** Chooses faults and their moments, and puts the cluster right after each. */
export class Striker {
  readonly tally = new Tally(Object.keys(FAULTS));
  /** Pending from a fault until every process and link is back. */
  recovery: Promise<void> | undefined;
  readonly #cluster: Cluster;
  readonly #faultCount: number;
  readonly #note: (line: string) => void;
  /** The order of the kinds has a stream of its own, so that it does not depend on the timing of events. */
  readonly #shuffling: SeededRandom;
  readonly #random: SeededRandom;
  /** The kinds to come. Each is dealt once before any comes again. */
  readonly #deck: string[] = [];

  constructor(cluster: Cluster, seed: number, faultCount: number, note: (line: string) => void) {
    [this.#cluster, this.#faultCount, this.#note] = [cluster, faultCount, note];
    [this.#shuffling, this.#random] = [new SeededRandom(seed), new SeededRandom(seed + 0.5)];
  }

  get isSpent(): boolean {
    return this.tally.total >= this.#faultCount;
  }

  /** Strikes if the job has come to a stage that is due. The job's driver must stand still meanwhile. */
  async consider(job: Job, event: JobEvent): Promise<void> {
    const { stage } = job.tracker;
    if (this.recovery || !stage || !this.tally.isDue(stage) || event.type === 'progress') return;
    if (!this.#random.chance(CHANCES[stage] ?? 1)) return;
    const first = this.#strike(job, () => true);
    this.recovery = first
      .then((struck) => struck && this.#recover(job, ...struck))
      .then(() => (this.recovery = undefined));
    // A failure stays in `recovery`, for whoever awaits it.
    this.recovery.catch(() => undefined);
    await first;
  }

  async #strike(job: Job, isAllowed: (kind: string) => boolean): Promise<[string, Aftermath] | undefined> {
    if (this.#deck.length < Object.keys(FAULTS).length / 2) this.#deck.push(...this.#shuffled());
    for (const kind of this.#deck.filter(isAllowed)) {
      const { stage } = job.tracker;
      if (this.isSpent || !stage || !job.driver.running) break;
      const hosts: string[] = [];
      const aftermath = await FAULTS[kind](this.#sceneOf(job, hosts));
      if (!aftermath) continue;
      this.#deck.splice(this.#deck.indexOf(kind), 1);
      this.tally.add(kind, stage);
      this.#note(`${this.tally.total}. In ${stage}: ${[kind, ...hosts].join(', ')}`);
      return [kind, aftermath];
    }
    return undefined;
  }

  /** The hosts that the fault picks are added to `hosts`. */
  #sceneOf(job: Job, hosts: string[]): Scene {
    const { redis, workers } = this.#cluster;
    const random = this.#random;
    const pick = <Choice,>(choices: readonly Choice[], hostOf: (choice: Choice) => Host): Choice => {
      const choice = random.pick(choices);
      hosts.push(hostOf(choice).name);
      return choice;
    };
    return {
      ...this.#cluster,
      job,
      random,
      pickWorker: () =>
        pick(
          workers.filter(({ program }) => program),
          ({ host }) => host,
        ),
      pickShard: (among = redis.shards) => pick(among, ({ primary }) => primary.host),
    };
  }

  async #recover(job: Job, kind: string, aftermath: Aftermath): Promise<void> {
    const second = async (): Promise<void> => {
      const hasWorkers = this.#cluster.workers.some(({ program }) => program);
      if (!hasWorkers || !this.#random.chance(SECOND_FAULT_CHANCE)) return;
      await sleep(this.#random.between(0, LEASE_MS / 4));
      // Two faults of Redis at once could leave it without the majority that a failover needs.
      const struck = await this.#strike(job, (next) => kind in CLIENT_FAULTS || next in CLIENT_FAULTS);
      await struck?.[1]();
    };
    await Promise.all([aftermath(), second()]);
    await this.#cluster.redis.settle();
    // Neither a worker nor a driver starts while Redis is away.
    const revivals = this.#cluster.workers.map((worker) => worker.revive());
    if (job.driver.wasKilled) {
      job.startDriver();
      revivals.push(waitUntil('the new driver has begun', () => job.hasBegun || !job.driver.running));
    }
    await Promise.all(revivals);
  }

  #shuffled(): string[] {
    return Object.keys(FAULTS)
      .map((kind) => ({ kind, place: this.#shuffling.uniform() }))
      .sort((left, right) => left.place - right.place)
      .map(({ kind }) => kind);
  }
}
