import { formatBytes } from '@halfstep/errors';
import { LEAST_CAP_BYTES, memoryBudget, sizeFlag, type Limits } from '@halfstep/resources';
import type { Host } from './host.ts';

/**
 * The limits of a process or thread that the service starts. A driver's cap has a share for each job that may run,
 * and one for the driver itself. That one is as large as a job's, since it serves the models that the jobs fit.
 */
export function limitsOf({ home, concurrency = 0 }: Pick<Host, 'home' | 'concurrency'>): Required<Limits> {
  const shares = concurrency + 1;
  const memory = Math.max(Math.floor(memoryBudget.cap / shares), LEAST_CAP_BYTES);
  return { home: home.folder, memory, shares };
}

/** A warning for a cap so low that the least shares add up to more than it. */
export function overdraftWarning(host: Pick<Host, 'home' | 'concurrency'>): string | undefined {
  const least = limitsOf(host).shares * LEAST_CAP_BYTES;
  if (least <= memoryBudget.cap) return undefined;
  const fewer = Number(host.concurrency) > 1 ? ', or lower --concurrency' : '';
  return `--memory is ${formatBytes(memoryBudget.cap)}, but the driver and each job take up to ${formatBytes(LEAST_CAP_BYTES)}, and together may pass it. Raise --memory to ${sizeFlag(least)}${fewer}.`;
}
