import { HalfstepError } from '@halfstep/errors';

/** A shard is unfit; Redis is silent, or too full for the job's record, its data or a task's output; no worker fits. */
export type ObstacleKind = 'shard' | 'silence' | 'record' | 'data' | 'output' | 'workers';

interface Obstacle {
  readonly since: number;
  message: string;
}

/** An obstacle that clears sooner than this, as when workers rejoin a restarted Redis, is not announced. */
const GRACE_MS = 1000;

/** Tracks what blocks a job. It tells the user why the job waits, and fails the job after the time limit. */
export class Obstacles {
  readonly #limitMs: number;
  readonly #announce: (message: string) => void;
  readonly #present = new Map<ObstacleKind, Obstacle>();
  #announced: string | undefined;

  constructor(limitMs: number, announce: (message: string) => void) {
    this.#limitMs = limitMs;
    this.#announce = announce;
  }

  /** The message that was last announced, for as long as its obstacle lasts. */
  get message(): string | undefined {
    return this.#announced;
  }

  /** Records an obstacle of this kind, or clears it when `message` is undefined. */
  set(kind: ObstacleKind, message: string | undefined): void {
    if (message === undefined) this.#present.delete(kind);
    else this.#present.set(kind, { since: this.#present.get(kind)?.since ?? performance.now(), message });
  }

  /** Announces the current obstacle if its message is new, and throws once it has outlasted the limit. */
  review(): void {
    // Trouble with Redis comes first, since what is known of other obstacles is stale meanwhile.
    const [oldest] = this.#present.values();
    const obstacle =
      this.#present.get('shard') ?? this.#present.get('silence') ?? (oldest as Obstacle | undefined);
    const age = obstacle ? performance.now() - obstacle.since : 0;
    const message = age >= Math.min(GRACE_MS, this.#limitMs) ? obstacle?.message : undefined;
    if (message !== undefined && message !== this.#announced) this.#announce(message);
    this.#announced = message;
    if (age < this.#limitMs) return;
    throw new HalfstepError(
      'WAITED_TOO_LONG',
      `Gave up after waiting ${this.#limitMs / 1000} s (HALFSTEP_WAIT_TIMEOUT). ${message}`,
    );
  }
}
