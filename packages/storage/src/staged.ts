import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { hasDeadOwner, ownedName } from '@halfstep/resources';

/** A lock is a `PathLock`'s. The second form is that of the first release, whose killed runs may have left whole models behind. */
const STAGED_NAME =
  /^\.(?:halfstep-([0-9a-f]{8}-\d+-[0-9a-f]{8})\.(?:partial|[0-9a-f]{8}\.lock)|.+\.writing-[0-9a-f-]{36})$/;
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;
export const WHOLLY = { recursive: true, force: true };

/**
 * The one atomic write. A file or folder is made at a hidden path beside its target and then renamed onto it, so
 * that a reader sees the old contents or the new, and a failure leaves the old ones whole.
 */
export class Staged {
  readonly path: string;
  readonly target: string;
  /** The nearest folder above the target that was there already. */
  readonly #base: string;

  /** Also clears what killed processes left staged in the same folder. */
  constructor(target: string) {
    const folder = dirname(target);
    const firstMade = mkdirSync(folder, { recursive: true });
    this.#base = resolve(firstMade === undefined ? folder : dirname(firstMade));
    removeLeftovers(folder);
    this.target = target;
    this.path = join(folder, `.halfstep-${ownedName()}.partial`);
  }

  swap(): void {
    renameSync(this.path, this.target);
  }

  /** Makes the swap outlast a power cut. A name is stored in its folder, as is that of each folder made for it. */
  flush(): void {
    for (let folder = resolve(dirname(this.target)); ; folder = dirname(folder)) {
      flushFolder(folder);
      if (folder.length <= this.#base.length) return;
    }
  }

  /** Does nothing after `swap`. */
  discard(): void {
    rmSync(this.path, WHOLLY);
  }
}

export function flushFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, 'r');
    fsyncSync(descriptor);
  } catch (error) {
    // A folder may allow writing and not reading, and some file systems cannot flush one.
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!['EACCES', 'EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS', 'EBADF'].includes(code)) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function writeJsonFile(
  path: string,
  value: unknown,
  options: { mode?: number; flush?: boolean } = {},
): void {
  const staged = new Staged(path);
  try {
    writeFileSync(staged.path, `${JSON.stringify(value, null, 2)}\n`, options);
    staged.swap();
    if (options.flush) staged.flush();
  } finally {
    staged.discard();
  }
}

/** Another host's processes cannot be seen from here, so only age shows that its files are abandoned. */
function removeLeftovers(folder: string): void {
  for (const name of readdirSync(folder)) {
    const [staged, owner = ''] = STAGED_NAME.exec(name) ?? [];
    if (!staged) continue;
    try {
      const { mtimeMs } = statSync(join(folder, name));
      if (Date.now() - mtimeMs > ABANDONED_AFTER_MS || hasDeadOwner(owner, mtimeMs))
        rmSync(join(folder, name), WHOLLY);
    } catch {
      // The leftover is another user's, or another writer has just removed it.
    }
  }
}
