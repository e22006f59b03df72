import { createHash } from 'node:crypto';
import { readdirSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { hasDeadOwner } from '@halfstep/resources';
import { LEASE_SECONDS, lostLock } from './turns.ts';

/**
 * Keeps the writers of one path apart, on any machines that share its folder. Each puts an empty hidden file beside
 * the path, and has the lock if it then sees no other. No two files have one name, so removing that of a dead writer
 * can never remove a living one's. `tryLock` will not do here, since its file has to stay for good.
 */
export class PathLock {
  readonly #target: string;
  readonly #ending: string;
  readonly #claim: string;

  /** `owner` comes from `ownedName`. Locks with one owner do not keep each other out. */
  constructor(target: string, owner: string) {
    // Some file systems ignore letter case.
    const name = createHash('sha256').update(basename(target).toLowerCase()).digest('hex').slice(0, 8);
    this.#target = target;
    this.#ending = `.${name}.lock`;
    this.#claim = join(dirname(target), `.halfstep-${owner}${this.#ending}`);
  }

  tryTake(): boolean {
    let isTaken = false;
    writeFileSync(this.#claim, '');
    try {
      isTaken = !this.#hasRival();
      return isTaken;
    } finally {
      if (!isTaken) this.release();
    }
  }

  /** Fails if another writer has taken this one for dead. */
  renew(): void {
    try {
      truncateSync(this.#claim);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
      throw lostLock(this.#target);
    }
  }

  release(): void {
    rmSync(this.#claim, { force: true });
  }

  #hasRival(): boolean {
    const folder = dirname(this.#claim);
    // Ages are told by the file system's clock, since those of two machines can differ.
    const now = statSync(this.#claim).mtimeMs;
    return readdirSync(folder).some((name) => {
      const path = join(folder, name);
      if (!name.startsWith('.halfstep-') || !name.endsWith(this.#ending) || path === this.#claim)
        return false;
      const renewedAt = statSync(path, { throwIfNoEntry: false })?.mtimeMs;
      if (renewedAt === undefined) return false;
      const owner = name.slice('.halfstep-'.length, -this.#ending.length);
      if (now - renewedAt < LEASE_SECONDS * 1000 && !hasDeadOwner(owner, renewedAt)) return true;
      try {
        rmSync(path);
      } catch {
        // The file is another user's, or another writer has just removed it.
      }
      return false;
    });
  }
}
