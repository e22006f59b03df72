import { readlink, realpath } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';

/** Linux follows at most this many symbolic links in one path. */
const MAX_LINKS = 40;

/** Where a path leads once its links are followed, whether or not anything is there yet. */
export async function canonicalPath(path: string, links = 0): Promise<string> {
  const real = await realpath(path).catch(() => undefined);
  if (real !== undefined || dirname(path) === path) return real ?? resolve(path);
  const folder = await canonicalPath(dirname(path), links);
  const link = links < MAX_LINKS ? await readlink(path).catch(() => undefined) : undefined;
  return link === undefined ? join(folder, basename(path)) : canonicalPath(resolve(folder, link), links + 1);
}
