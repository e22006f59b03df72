import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError } from '@halfstep/errors';
import { tryLock, type Unlock } from '@halfstep/storage';
import type { Home } from '../records/home.ts';

const RETRY_MS = 250;
/** Far above the time that a reader may spend on asking the destinations. */
const READER_WAIT_MS = 30_000;

export interface LockOptions {
  /** With it the call waits for the lock, and without, it fails. */
  readonly onWait?: (message: string) => void;
  readonly signal?: AbortSignal;
}

/**
 * Whoever changes a job's versions holds its name's lock. A reader that settles a journal borrows it, behind a
 * second lock. So one who finds the first lock held, while holding the second, knows that real work is under way.
 */
export class NameLock {
  readonly #name: string;
  readonly #path: string;
  readonly #readerPath: string;

  constructor(home: Home, name: string) {
    this.#name = name;
    this.#path = join(home.locks, `job-${name}.lock`);
    this.#readerPath = join(home.locks, `reader-${name}.lock`);
  }

  async take({ onWait, signal }: LockOptions = {}): Promise<Unlock> {
    const busy = `Another run, promotion or rollback of ${this.#name} is under way`;
    for (let tries = 0; ; tries++) {
      signal?.throwIfAborted();
      const unlock = (await tryLock(this.#path)) ?? (await this.#takeAfterReaders(signal));
      if (unlock) return unlock;
      if (!onWait)
        throw new HalfstepError(
          'JOB_BUSY',
          `${busy}. Wait for it, or find it with halfstep status and kill it.`,
        );
      if (tries === 0) onWait(`${busy}. This one starts when that ends.`);
      await delay(RETRY_MS);
    }
  }

  /** Undefined while a run, promotion or rollback is under way. */
  async borrow(): Promise<Unlock | undefined> {
    const leave = await this.#waitForReaders();
    let unlock: Unlock | undefined;
    try {
      unlock = leave && (await tryLock(this.#path));
    } finally {
      if (!unlock) leave?.();
    }
    return unlock && (() => [unlock, leave].forEach((release) => release?.()));
  }

  async #takeAfterReaders(signal: AbortSignal | undefined): Promise<Unlock | undefined> {
    // If the readers' lock cannot be made, as on a full disk, then no reader holds it.
    const leave = await this.#waitForReaders(signal).catch(() => signal?.throwIfAborted());
    return tryLock(this.#path).finally(() => leave?.());
  }

  async #waitForReaders(signal?: AbortSignal): Promise<Unlock | undefined> {
    for (const deadline = Date.now() + READER_WAIT_MS; Date.now() < deadline; await delay(RETRY_MS / 5)) {
      signal?.throwIfAborted();
      const leave = await tryLock(this.#readerPath);
      if (leave) return leave;
    }
    return undefined;
  }
}
