import { randomUUID } from 'node:crypto';
import { existsSync, renameSync } from 'node:fs';
import { mkdir, readdir, realpath, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';

/** No write takes this long, so an older staging folder was left by a killed process. */
const STALE_AFTER_MS = 3600 * 1000;

/** Where the old folder waits for the instant between the two renames of a replacement. */
export function asidePath(destination: string): string {
  const path = resolve(destination);
  return join(dirname(path), `.${basename(path)}.replaced`);
}

/**
 * Lets `fill` write a folder beside `destination`, then renames it into place, replacing what is there.
 * A failure at any point leaves the old folder whole.
 */
export async function writeStaged(
  destination: string,
  fill: (folder: string) => Promise<void>,
): Promise<void> {
  // A link keeps pointing at the folder that it named.
  const path = await realpath(destination).catch(() => resolve(destination));
  const prefix = `.${basename(path)}.writing-`;
  await mkdir(dirname(path), { recursive: true });
  await removeStale(dirname(path), prefix);
  const staging = join(dirname(path), prefix + randomUUID());
  try {
    await mkdir(staging);
    await fill(staging);
    await swapIn(staging, path);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

async function swapIn(staging: string, path: string): Promise<void> {
  const aside = asidePath(path);
  const replacing = existsSync(path);
  if (replacing) {
    await rm(aside, { recursive: true, force: true });
    // Synchronous, so that no signal handler runs between the two renames.
    renameSync(path, aside);
  }
  try {
    renameSync(staging, path);
  } catch (error) {
    if (replacing) renameSync(aside, path);
    throw error;
  }
  await rm(aside, { recursive: true, force: true });
}

async function removeStale(parent: string, prefix: string): Promise<void> {
  for (const name of await readdir(parent)) {
    if (!name.startsWith(prefix)) continue;
    const changed = await stat(join(parent, name)).catch(() => undefined);
    if (changed && Date.now() - changed.mtimeMs > STALE_AFTER_MS)
      await rm(join(parent, name), { recursive: true, force: true });
  }
}
