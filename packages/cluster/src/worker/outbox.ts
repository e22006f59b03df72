import type { Redis } from 'ioredis';
import type { ClusterKeys } from '../redis/keys.ts';
import { encodeReplies, type Reply } from '../reply.ts';

/** A reply, and the part that its task stored if other workers may want that. */
export interface Letter extends Reply {
  readonly shared?: { readonly matrix: string; readonly part: number };
}

/** A message costs about as much as a short task, so the replies to short tasks go together, this often. */
const GATHER_MS = 100;

/**
 * Replies to the driver, and tells other workers of stored parts. The first PEXPIRE is a write, after which even a
 * full Redis accepts the reply that says it is full.
 */
const REPLY = `
if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
redis.call('PEXPIRE', KEYS[2], ARGV[1])
redis.call('RPUSH', KEYS[2], ARGV[2])
for at = 3, #KEYS do redis.call('XADD', KEYS[at], '*', 'parts', ARGV[at]) end
for at = 2, #KEYS do redis.call('PEXPIRE', KEYS[at], ARGV[1]) end
return 1`;

interface Waiting {
  readonly letter: Letter;
  settle(isDelivered: Promise<boolean>): void;
}

/** A worker's replies to one job. */
export class Outbox {
  /** The job's orders that have come and have no reply yet. */
  unanswered = 0;
  readonly #redis: Redis;
  readonly #keys: ClusterKeys;
  readonly #job: string;
  readonly #ttlMs: number;
  readonly #waiting: Waiting[] = [];
  #sentAt = performance.now();
  #timer: NodeJS.Timeout | undefined;

  constructor(redis: Redis, keys: ClusterKeys, job: string, ttlMs: number) {
    this.#redis = redis;
    this.#keys = keys;
    this.#job = job;
    this.#ttlMs = ttlMs;
  }

  /** Resolves to false if the job has ended. */
  post(letter: Letter, isUrgent: boolean): Promise<boolean> {
    return new Promise((settle) => {
      this.#waiting.push({ letter, settle });
      const waitMs = this.#sentAt + GATHER_MS - performance.now();
      if (isUrgent || waitMs <= 0) this.#send();
      else this.#timer ??= setTimeout(() => this.#send(), waitMs);
    });
  }

  #send(): void {
    clearTimeout(this.#timer);
    [this.#timer, this.#sentAt] = [undefined, performance.now()];
    const waiting = this.#waiting.splice(0);
    const letters = waiting.map(({ letter }) => letter);
    const parts = new Map<string, number[]>();
    for (const { shared } of letters)
      if (shared) parts.set(shared.matrix, [...(parts.get(shared.matrix) ?? []), shared.part]);
    const streams = [...parts.keys()].map((matrix) => this.#keys.storedParts(this.#job, matrix));
    const keys = [this.#keys.job(this.#job), this.#keys.replies(this.#job), ...streams];
    const values = [this.#ttlMs, encodeReplies(letters), ...[...parts.values()].map((each) => each.join())];
    const isDelivered = this.#redis.eval(REPLY, keys.length, ...keys, ...values).then((found) => found === 1);
    for (const { settle } of waiting) settle(isDelivered);
  }
}
