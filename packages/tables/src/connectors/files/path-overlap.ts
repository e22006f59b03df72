import { existsSync } from 'node:fs';
import { readlink, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { BOOKKEEPING, pathsOf, WILDCARD } from './source-files.ts';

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

/** The segments from `folder` down to `place`, or undefined if it is outside. Both must be canonical. */
export function segmentsInside(folder: string, place: string): string[] | undefined {
  const path = relative(folder, place);
  const steps = path.split(sep);
  return path === '' || steps[0] === '..' || isAbsolute(path) ? undefined : steps;
}

/** The saved model whose folder holds `place`, at any depth. */
export function enclosingModel(place: string): string | undefined {
  const folder = dirname(place);
  if (folder === place) return undefined;
  const isModel = ['model.json', 'users.arrow'].every((name) => existsSync(join(folder, name)));
  return isModel ? folder : enclosingModel(folder);
}

/** Whether `source` reads the file at `place` under any name: by a link, or in another letter case. */
export async function readsNow(source: string, place: string): Promise<boolean> {
  const identityOf = (path: string): Promise<string | undefined> =>
    stat(path, { bigint: true }).then(
      ({ dev, ino }) => `${dev}:${ino}`,
      () => undefined,
    );
  const wanted = await identityOf(place);
  if (wanted === undefined) return false;
  const paths = await pathsOf(source === '-' ? '/dev/stdin' : source);
  return (await Promise.all(paths.map(identityOf))).includes(wanted);
}

/** Whether a folder or a glob would take in a new file at `place`. */
export async function wouldRead(source: string, place: string): Promise<boolean> {
  const parts = source.split(sep);
  const firstWild = existsSync(source) ? -1 : parts.findIndex((part) => WILDCARD.test(part));
  const root = firstWild < 0 ? source : [...parts.slice(0, firstWild), '.'].join(sep);
  const steps = segmentsInside(await canonicalPath(root), place);
  if (!steps || steps.some((step) => BOOKKEEPING.test(step))) return false;
  return firstWild < 0 || matches(parts.slice(firstWild), steps);
}

function matches([part, ...parts]: readonly string[], steps: readonly string[]): boolean {
  if (part === undefined || steps.length === 0) return part === undefined && steps.length === 0;
  if (part !== '**') return patternOf(part).test(steps[0]) && matches(parts, steps.slice(1));
  return parts.length === 0 || steps.some((_, at) => matches(parts, steps.slice(at)));
}

function patternOf(part: string): RegExp {
  const pattern = part.replace(/\*+|\[(!?)([\w-]+)\]|\W/g, (token, not?: string, set?: string) => {
    if (set !== undefined) return `[${not ? '^' : ''}${set}]`;
    return token.startsWith('*') ? '.*' : token === '?' ? '.' : `\\${token}`;
  });
  try {
    return new RegExp(`^${pattern}$`, 's');
  } catch {
    // A range that runs backwards matches nothing.
    return /(?!)/;
  }
}
