import { existsSync, renameSync, rmSync, statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { ownedName } from '@halfstep/resources';
import { followLinks } from './links.ts';
import { PathLock } from './path-lock.ts';
import { flushFolder, Staged, WHOLLY } from './staged.ts';
import { awaitTurn } from './turns.ts';

export interface FolderOptions {
  /** Throws if what is at the destination must stay. No other writer can swap between it and this one's swap. */
  readonly check?: () => Promise<void>;
  readonly signal?: AbortSignal;
}

/** Where the old folder waits for the instant between the two renames of a replacement. */
export function asidePath(destination: string): string {
  const path = resolve(destination);
  return join(dirname(path), `.${basename(path)}.replaced`);
}

/** Repeats a check of a folder if it failed while another writer was replacing that folder. */
export async function checkSteadily(folder: string, check: () => Promise<void>): Promise<void> {
  const identity = (): string | undefined => {
    const found = existsSync(folder) ? statSync(folder, { throwIfNoEntry: false }) : undefined;
    return found && `${found.ino} ${found.birthtimeMs}`;
  };
  for (;;) {
    const before = identity();
    try {
      return await check();
    } catch (error) {
      if (identity() === before) throw error;
    }
  }
}

export async function writeFolder(
  destination: string,
  fill: (folder: string) => Promise<void>,
  { check, signal }: FolderOptions = {},
): Promise<void> {
  const staged = new Staged(await followLinks(destination.replace(/(?<=.)\/+$/, '')));
  const [{ target }, aside] = [staged, asidePath(staged.target)];
  const lock = new PathLock(target, ownedName());
  try {
    await mkdir(staged.path);
    await fill(staged.path);
    flushFolder(staged.path);
    await awaitTurn(() => (lock.tryTake() ? undefined : destination), signal);
    // A writer that was killed between its two renames left the old folder aside.
    if (!existsSync(target) && existsSync(aside)) renameSync(aside, target);
    await check?.();
    rmSync(aside, WHOLLY);
    lock.renew();
    replace(staged, aside);
  } finally {
    lock.release();
    staged.discard();
  }
}

/** A rename cannot replace a folder, so an old one steps aside first. No signal handler can run in between. */
function replace(staged: Staged, aside: string): void {
  const isReplacing = existsSync(staged.target);
  if (isReplacing) renameSync(staged.target, aside);
  try {
    staged.swap();
  } catch (error) {
    if (isReplacing) renameSync(aside, staged.target);
    throw error;
  }
  staged.flush();
  rmSync(aside, WHOLLY);
}
