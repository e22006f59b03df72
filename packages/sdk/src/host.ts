import { join } from 'node:path';
import { packageRoot } from '@halfstep/kernel';
import type { Host } from '@halfstep/service';
import { activeKernel, version } from './version.ts';

export function hostOf(given: Pick<Host, 'home' | 'describe'>): Host {
  const dist = join(packageRoot(), 'dist');
  return {
    ...given,
    version,
    kernel: activeKernel(),
    jobEntry: join(dist, 'job-process.js'),
    pageFolder: join(dist, 'web'),
  };
}
