import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join, relative } from 'node:path';

/** One version of Linux's control groups. */
interface Hierarchy {
  /** Its line of /proc/self/cgroup. The match is the process's group. */
  readonly membership: RegExp;
  /** The end of its lines in /proc/self/mountinfo. */
  readonly mount: RegExp;
  /** The files of a group that hold its quota and then its period. */
  readonly files: readonly string[];
}

const HIERARCHIES: readonly Hierarchy[] = [
  { membership: /^0::(.*)$/m, mount: / - cgroup2 /, files: ['cpu.max'] },
  {
    membership: /^\d+:(?:[^:\n]*,)?cpu(?:,[^:\n]*)?:(.*)$/m,
    mount: / - cgroup .*[ ,]cpu(,|$)/,
    files: ['cpu.cfs_quota_us', 'cpu.cfs_period_us'],
  },
];

/**
 * The cores of this machine, or the container's CPU quota, rounded up, where that is less. Node 20 counts only the
 * former, and threads beyond the quota would be throttled. `root` is the folder that holds /proc and /sys.
 */
export function machineCores(root = '/'): number {
  const quotas = HIERARCHIES.flatMap((hierarchy) =>
    groupFolders(root, hierarchy).map((folder) => quotaOf(folder, hierarchy)),
  );
  return Math.min(availableParallelism(), ...quotas.map(Math.ceil));
}

/** The folders of the process's group and of those above it, as the quota of each binds all below it. */
function groupFolders(root: string, { membership, mount }: Hierarchy): string[] {
  const group = membership.exec(textOf(root, 'proc/self/cgroup'))?.[1];
  if (group === undefined) return [];
  const mounts = textOf(root, 'proc/self/mountinfo').split('\n');
  return mounts.flatMap((line) => {
    if (!mount.test(line)) return [];
    // A container's mount often shows only the part of the hierarchy below `top`.
    const [top, mountPoint] = line.split(' ').slice(3, 5).map(unescapeOctal);
    const below = relative(top, group);
    if (below.split('/').includes('..') || group.split('/').includes('..')) return [];
    const paths = ['.'];
    for (let path = below; path !== '' && path !== '.'; path = dirname(path)) paths.push(path);
    return paths.map((path) => join(root, mountPoint, path));
  });
}

/** In cores. A group with no limit says `max` or -1, or lacks the files. */
function quotaOf(folder: string, { files }: Hierarchy): number {
  const [quota, period] = files.flatMap((name) => textOf(folder, name).trim().split(' ')).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** Mount tables write a space or a backslash in a path as its octal code. */
function unescapeOctal(text: string): string {
  return text.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));
}

/** Empty where the file cannot be read, as on any system but Linux. */
function textOf(folder: string, name: string): string {
  try {
    return readFileSync(join(folder, name), 'utf8');
  } catch {
    return '';
  }
}
