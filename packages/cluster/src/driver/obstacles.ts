import { HalfstepError } from '@halfstep/errors';

/** Redis does not answer; has no room for the driver's record, its data or a task's; no worker will do. */
export type ObstacleKind = 'silence' | 'record' | 'data' | 'output' | 'workers';

interface Obstacle {
  readonly since: number;
  message: string;
}

/** One that passes sooner, as when workers rejoin a restarted Redis, is not worth a message. */
const GRACE_MS = 1000;

/** Whatever keeps a job from going on: each is announced, and none may last beyond the time limit. */
export class Obstacles {
  readonly #limitMs: number;
  readonly #announce: (message: string) => void;
  readonly #present = new Map<ObstacleKind, Obstacle>();
  #announced: string | undefined;

  constructor(limitMs: number, announce: (message: string) => void) {
    this.#limitMs = limitMs;
    this.#announce = announce;
  }

  /** The one that was last announced, while it lasts. */
  get message(): string | undefined {
    return this.#announced;
  }

  /** With no message, the obstacle is gone. */
  set(kind: ObstacleKind, message: string | undefined): void {
    if (message === undefined) this.#present.delete(kind);
    else this.#present.set(kind, { since: this.#present.get(kind)?.since ?? performance.now(), message });
  }

  /** Announces what is new, and throws once the limit is passed. */
  review(): void {
    // While Redis is silent, all else that is known is stale.
    const [oldest] = this.#present.values();
    const obstacle = this.#present.get('silence') ?? (oldest as Obstacle | undefined);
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
