import { existsSync, statfsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { explainFileError, formatBytes, HalfstepError } from '@halfstep/errors';
import { scratchRoot } from './scratch.ts';

const SCRATCH_REMEDY = 'Free some space, point --home at a larger disk, or raise --memory';

/** The free space of the disk that holds, or would hold, `path`. */
function freeDiskBytes(path: string): number {
  let existing = resolve(path);
  while (!existsSync(existing)) existing = dirname(existing);
  const { bavail, bsize, blocks } = statfsSync(existing);
  // Some network and virtual file systems report no size at all.
  return blocks === 0 ? Infinity : bavail * bsize;
}

/** Refuses work before it starts if its files cannot fit. By default they are scratch files. */
export function requireDisk(
  bytes: number,
  subject: string,
  {
    path = scratchRoot(),
    remedy = SCRATCH_REMEDY,
  }: { readonly path?: string; readonly remedy?: string } = {},
): void {
  if (bytes <= 0) return;
  const free = freeDiskBytes(path);
  if (bytes <= free) return;
  throw new HalfstepError(
    'DISK_FULL',
    `${subject} needs about ${formatBytes(bytes)} of disk at ${path}, which has ${formatBytes(free)} free. ${remedy}.`,
  );
}

export function scratchFull(folder: string, cause?: unknown): HalfstepError {
  return new HalfstepError(
    'DISK_FULL',
    `The disk of the scratch folder ${folder} is full. ${SCRATCH_REMEDY}.`,
    { cause },
  );
}

/** Rewords a system error met while writing into a scratch folder. */
export function explainScratchError(error: unknown, folder: string): unknown {
  const explained = explainFileError(error, `write to the scratch folder ${folder} (set by --home)`);
  return explained instanceof HalfstepError && explained.code === 'DISK_FULL'
    ? scratchFull(folder, error)
    : explained;
}
