import { readHealth, type BulkClient, type Topology } from '@halfstep/redis';
import type { Obstacles } from './obstacles.ts';

/** Counted in heartbeats, not seconds, so that a busy driver does not blame Redis. */
const BEATS_OF_SILENCE = 8;

/** Finds out whether Redis is the reason why a job has stopped moving, and which shard. */
export class RedisWatch {
  readonly #topology: Topology;
  readonly #data: BulkClient;
  readonly #obstacles: Obstacles;
  #stillBeats = 0;
  #isExamining = false;

  constructor(topology: Topology, data: BulkClient, obstacles: Obstacles) {
    this.#data = data;
    this.#topology = topology;
    this.#obstacles = obstacles;
  }

  /** Call at each heartbeat. `isStill` says that work is under way and none has finished since the last. */
  review(unansweredBeats: number, isStill: boolean): void {
    const isSilent = unansweredBeats > BEATS_OF_SILENCE;
    const silence = `Redis at ${this.#topology.address.label} does not answer, or takes no writes. Check that it runs and can be reached; the job goes on when it is back.`;
    this.#obstacles.set('silence', isSilent ? silence : undefined);
    this.#stillBeats = isStill || unansweredBeats > 1 ? this.#stillBeats + 1 : 0;
    if (this.#stillBeats === 0) this.#obstacles.set('shard', undefined);
    else if (this.#stillBeats % BEATS_OF_SILENCE === 0 && !this.#isExamining) void this.#examine();
  }

  async #examine(): Promise<void> {
    this.#isExamining = true;
    const { problem } = await readHealth(this.#topology);
    this.#isExamining = false;
    // Small commands on new connections can pass where the job's data does not.
    const { stall } = this.#data;
    if (this.#stillBeats > 0)
      this.#obstacles.set(
        'shard',
        problem ?? (stall && `${stall.problem} Check the network between the two, and the server's log.`),
      );
  }
}
