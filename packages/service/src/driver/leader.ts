import { explainRefusal, isForbidden, type Topology } from '@halfstep/redis';
import { Queue, Worker, type QueueOptions } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Submission } from '../jobs/submissions.ts';
import type { Service } from '../operations/service.ts';
import type { Schedule } from '../schedules/schedules.ts';
import type { Runner } from './runner.ts';

const REVIEW_MS = 1000;
const REMOVE_WHEN_DONE = { removeOnComplete: true, removeOnFail: true };

/**
 * Keeps BullMQ's queue and job schedulers in step with the files in the home, and runs what they deliver.
 * Redis holds only ids and cron patterns, so the periodic `review` can restore whatever Redis loses.
 */
export class Leader {
  readonly #service: Service;
  readonly #runner: Runner;
  readonly #redis: Redis;
  readonly #onTrouble: (error: unknown) => void;
  readonly #queueOptions: QueueOptions;
  readonly #jobs: Queue;
  readonly #ticks: Queue;
  #workers: Worker[] = [];
  #timer: NodeJS.Timeout | undefined;
  #isSyncing = false;

  private constructor(service: Service, runner: Runner, topology: Topology) {
    this.#service = service;
    this.#runner = runner;
    this.#redis = topology.connect();
    this.#onTrouble = (error) =>
      service.onTrouble(isForbidden(error) ? explainRefusal(error, topology.address) : error);
    // BullMQ's check of the version needs INFO, which managed services may withhold.
    this.#queueOptions = {
      connection: this.#redis,
      prefix: `${topology.root}:driver`,
      skipVersionCheck: true,
    };
    [this.#jobs, this.#ticks] = ['jobs', 'ticks'].map((name) =>
      new Queue(name, this.#queueOptions).on('error', this.#onTrouble),
    );
  }

  static async start(
    service: Service,
    runner: Runner,
    topology: Topology,
    concurrency: number,
  ): Promise<Leader> {
    const leader = new Leader(service, runner, topology);
    // The last leader's jobs would otherwise stay active until their locks ran out.
    for (const queue of [leader.#jobs, leader.#ticks])
      await queue
        .obliterate({ force: true })
        .catch((error: unknown) => Promise.reject(explainRefusal(error, topology.address)));
    const run = ({ id }: { id?: string }): Promise<void> => runner.run(String(id));
    leader.#workers = [
      new Worker('jobs', run, { ...leader.#queueOptions, concurrency }).on('completed', () =>
        leader.review(),
      ),
      new Worker('ticks', async () => leader.review(), leader.#queueOptions),
    ].map((worker) => worker.on('error', leader.#onTrouble));
    leader.#timer = setInterval(() => leader.review(), REVIEW_MS);
    leader.review();
    return leader;
  }

  get hasRedis(): boolean {
    return this.#redis.status === 'ready';
  }

  /** Fires due schedules and acts on kills, which works even while Redis is down. Then updates the queues. */
  review(): void {
    if (!this.#timer) return;
    const { submissions, schedules, onTrouble } = this.#service;
    try {
      const pending = submissions.list(onTrouble);
      const active = schedules.list(onTrouble).flatMap((schedule) => this.#fireIfDue(schedule, pending));
      const alive = pending.filter((job) => !this.#runner.killIfRequested(job));
      // Jobs with the same name run one at a time, oldest first.
      const ready = alive.filter((job) => pending.find(({ name }) => name === job.name) === job);
      if (this.#isSyncing) return;
      this.#isSyncing = true;
      void this.#sync(ready, active)
        .catch(this.#onTrouble)
        .finally(() => (this.#isSyncing = false));
    } catch (error) {
      onTrouble(error);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#timer = undefined;
    // Not awaited: they wait on Redis, which may be gone, and the next leader starts its queues afresh.
    for (const worker of this.#workers) worker.close(true).catch(() => undefined);
    await this.#runner.close();
    this.#redis.disconnect();
  }

  /** Queues a due run, unless the last is unfinished. Returns the schedule unless it is paused. */
  #fireIfDue(schedule: Schedule, pending: Submission[]): Schedule[] {
    const { submissions, schedules, onTrouble } = this.#service;
    const { name, paused } = schedule;
    if (paused) return [];
    try {
      let run = pending.findLast((job) => job.isScheduled && job.name === name);
      if (!run && Number(schedules.dueAt(schedule)) <= Date.now())
        pending.push((run = submissions.add({ ...schedule, isScheduled: true })));
      // Noted at every review, so that a crash just after queueing the run cannot make it fire twice.
      if (run) schedules.noteFiring(name, run.submittedAt);
      return [schedule];
    } catch (error) {
      onTrouble(error);
      return [];
    }
  }

  async #sync(ready: readonly Submission[], schedules: readonly Schedule[]): Promise<void> {
    // Adding a job again is harmless, since BullMQ ignores an id that it already holds.
    for (const { id, name } of ready.filter((job) => !this.#runner.has(job.id)))
      await this.#jobs.add(name, {}, { jobId: id, ...REMOVE_WHEN_DONE });
    const known = await this.#ticks.getJobSchedulers();
    for (const { key } of known.filter((each) => !schedules.some(({ name }) => name === each.key)))
      await this.#ticks.removeJobScheduler(key);
    for (const { name, cron, tz } of schedules) {
      if (!known.some((each) => each.key === name && each.pattern === cron && each.tz === tz))
        await this.#ticks.upsertJobScheduler(name, { pattern: cron, tz }, { opts: REMOVE_WHEN_DONE });
    }
  }
}
