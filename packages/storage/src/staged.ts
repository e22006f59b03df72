import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { mkdir, realpath } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { hasDeadOwner, ownedName } from '@halfstep/resources';

/** The second form is that of the first release, whose killed runs may have left whole models behind. */
const STAGED_NAME =
  /^\.(?:halfstep-([0-9a-f]{8}-\d+-[0-9a-f]{8})\.(?:partial|[0-9a-f]{8}\.lock)|.+\.writing-[0-9a-f-]{36})$/;
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;
const WHOLLY = { recursive: true, force: true };

/**
 * The one atomic write. A file or folder is made at a hidden path beside its target and then renamed onto it, so
 * that a reader sees the old contents or the new, and a failure leaves the old ones whole.
 */
export class Staged {
  readonly path: string;
  readonly target: string;

  /** Also clears what killed processes left staged in the same folder. */
  constructor(target: string) {
    const folder = dirname(target);
    mkdirSync(folder, { recursive: true });
    removeLeftovers(folder);
    this.target = target;
    this.path = join(folder, `.halfstep-${ownedName()}.partial`);
  }

  /** A rename cannot replace a folder, so an old one steps aside first. No signal handler can run in between. */
  swap(): void {
    if (!statSync(this.path).isDirectory()) return renameSync(this.path, this.target);
    const [aside, isReplacing] = [asidePath(this.target), existsSync(this.target)];
    if (isReplacing) {
      rmSync(aside, WHOLLY);
      renameSync(this.target, aside);
    }
    try {
      renameSync(this.path, this.target);
    } catch (error) {
      if (isReplacing) renameSync(aside, this.target);
      throw error;
    }
    rmSync(aside, WHOLLY);
  }

  /** Does nothing after `swap`. */
  discard(): void {
    rmSync(this.path, WHOLLY);
  }
}

/** Where the old folder waits for the instant between the two renames of a replacement. */
export function asidePath(destination: string): string {
  const path = resolve(destination);
  return join(dirname(path), `.${basename(path)}.replaced`);
}

export async function writeFolder(
  destination: string,
  fill: (folder: string) => Promise<void>,
): Promise<void> {
  // A link keeps pointing at the folder that it named.
  const staged = new Staged(await realpath(destination).catch(() => resolve(destination)));
  try {
    await mkdir(staged.path);
    await fill(staged.path);
    staged.swap();
  } finally {
    staged.discard();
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
