import { readlink, realpath } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';

export function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT') throw error;
}

/** What `path` stands for, so that a link keeps pointing at it. A path that leads through a file fails. */
export async function followLinks(path: string): Promise<string> {
  const real = await realpath(path).catch(unlessMissing);
  if (real !== undefined) return real;
  let link: string;
  try {
    link = await readlink(path);
  } catch (error) {
    // What is there and is no link was put there by another writer just now.
    if ((error as NodeJS.ErrnoException).code === 'EINVAL') return followLinks(path);
    return unlessMissing(error as NodeJS.ErrnoException) ?? resolve(path);
  }
  return followLinks(resolve(await realpath(dirname(path)), link));
}
