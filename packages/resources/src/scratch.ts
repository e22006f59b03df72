import { mkdirSync, readdirSync, rmdirSync, rmSync, statSync, utimesSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { explainFileError } from '@halfstep/errors';
import { hasDeadOwner, ownedName } from './owner.ts';

const SCRATCH_NAME = /^halfstep-([0-9a-f]{8}-\d+-[0-9a-f]{8})-/;
const TOUCH_EVERY_MS = 60_000;
/** A living owner on any host has touched its folders many times by then. */
const ABANDONED_AFTER_MS = 30 * TOUCH_EVERY_MS;
const WHOLLY = { recursive: true, force: true };

/** The homes of the calls under way, the latest last. */
const homes: { readonly folder: string }[] = [];
const openFolders = new Set<ScratchFolder>();
/** Folders that exist only to hold scratch folders, and so go with the last of them. */
const madeParents = new Set<string>();
let toucher: NodeJS.Timeout | undefined;
let shared: ScratchFolder | undefined;

export function defaultHome(): string {
  return process.env.HALFSTEP_HOME || '.halfstep';
}

/** A private folder under the home's `scratch`. Exiting removes it, and after a kill the next run does. */
export class ScratchFolder {
  readonly path: string;

  constructor(purpose: string) {
    this.path = makeFolder(`halfstep-${ownedName()}-${purpose}`);
    if (openFolders.size === 0) {
      process.on('exit', removeAll);
      toucher = setInterval(touchAll, TOUCH_EVERY_MS).unref();
    }
    openFolders.add(this);
  }

  /** Files that are still open can go on being read, and give their space back when they are closed. */
  remove(): void {
    if (!openFolders.delete(this)) return;
    quietly(() => rmSync(this.path, WHOLLY));
    for (let parent = dirname(this.path); madeParents.has(parent); parent = dirname(parent)) {
      if (!quietly(() => rmdirSync(parent))) break;
      madeParents.delete(parent);
    }
    if (openFolders.size > 0) return;
    process.off('exit', removeAll);
    clearInterval(toucher);
  }
}

/** Where scratch folders go just now. It may not exist yet. */
export function scratchRoot(): string {
  return resolve(homes.at(-1)?.folder ?? defaultHome(), 'scratch');
}

/** The folder of the spill files, which lasts until a call of `withLimits` ends. */
export function spillFolder(): string {
  return (shared ??= new ScratchFolder('spill')).path;
}

/** Makes `folder` the home until the returned function is called, and clears what killed runs left there. */
export function enterHome(folder: string | undefined): () => void {
  const home = { folder: folder ?? homes.at(-1)?.folder ?? defaultHome() };
  homes.push(home);
  removeLeftovers(scratchRoot());
  return () => {
    // A local cluster's workers were killed just now.
    removeLeftovers(resolve(home.folder, 'scratch'));
    homes.splice(homes.indexOf(home), 1);
    shared?.remove();
    shared = undefined;
  };
}

/** Commands that only read must also work where no home can be made, so those use the system's folder. */
function makeFolder(name: string): string {
  const make = (root: string): string => {
    removeLeftovers(root);
    const first = mkdirSync(root, { recursive: true });
    for (let made = root; first && made.startsWith(first); made = dirname(made)) madeParents.add(made);
    // Another process may have just removed the empty root.
    mkdirSync(join(root, name), { recursive: true, mode: 0o700 });
    return join(root, name);
  };
  try {
    return make(scratchRoot());
  } catch (error) {
    const refusal = explainFileError(error, `make a scratch folder in ${scratchRoot()} (set by --home)`);
    if (!/^(EACCES|EPERM|EROFS|ENOTDIR|ENOENT|EEXIST)$/.test(String((error as NodeJS.ErrnoException).code)))
      throw refusal;
    try {
      return make(tmpdir());
    } catch {
      throw refusal;
    }
  }
}

function removeLeftovers(root: string): void {
  quietly(() => {
    for (const name of readdirSync(root)) {
      const owner = SCRATCH_NAME.exec(name)?.[1];
      if (owner === undefined) continue;
      quietly(() => {
        const { mtimeMs } = statSync(join(root, name));
        if (hasDeadOwner(owner, mtimeMs) || Date.now() - mtimeMs > ABANDONED_AFTER_MS)
          rmSync(join(root, name), WHOLLY);
      });
    }
  });
}

function touchAll(): void {
  for (const { path } of openFolders) quietly(() => utimesSync(path, new Date(), new Date()));
}

function removeAll(): void {
  for (const folder of openFolders) folder.remove();
}

/** Tidying up never fails the work: the file may be another user's, or gone already. */
function quietly(step: () => void): boolean {
  try {
    step();
    return true;
  } catch {
    return false;
  }
}
