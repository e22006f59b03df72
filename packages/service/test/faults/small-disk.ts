import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { FileTrap } from './file-trap.ts';

const MEGABYTES = 48;

export interface SmallDisk {
  /** What to put before a command, for it to see the disk. */
  prefix: string[];
  /** Where this process finds the disk's folder. */
  path: string;
  fill(): void;
  free(): void;
  close(): void;
}

/** A folder that can be filled: a tmpfs in a mount namespace, or where that is not allowed, the preload's pretence. */
export async function smallDisk(folder: string, cwd: string, trap: FileTrap): Promise<SmallDisk> {
  mkdirSync(folder, { recursive: true });
  const mount = [
    '-rm',
    'sh',
    '-c',
    `mount -t tmpfs -o size=${MEGABYTES}m tmpfs "$0" && echo && exec cat`,
    folder,
  ];
  if (spawnSync('unshare', mount).status !== 0 || spawnSync('nsenter', ['--version']).status !== 0) {
    const free = () => trap.freeDisk();
    return { prefix: [], path: folder, fill: () => trap.fillDisk(folder), free, close: free };
  }
  // The mount lasts as long as this process, which ends when its input does.
  const holder = spawn('unshare', mount);
  await once(holder.stdout, 'data');
  const path = `/proc/${holder.pid}/root${folder}`;
  const ballast = join(path, 'ballast');
  return {
    prefix: ['nsenter', '-t', String(holder.pid), '-U', '-m', '--preserve-credentials', 'env', '-C', cwd],
    path,
    fill: () => expect(() => writeFileSync(ballast, Buffer.alloc(MEGABYTES * 2 ** 20))).toThrow('ENOSPC'),
    free: () => rmSync(ballast, { force: true }),
    close: () => holder.stdin.end(),
  };
}
