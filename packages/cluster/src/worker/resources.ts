import { formatBytes, InputError, quoteValue } from '@halfstep/errors';
import {
  LEAST_CAP_BYTES,
  machineCores,
  MB,
  MemoryBudget,
  resolveMemoryCap,
  sizeFlag,
} from '@halfstep/resources';

export interface Resources {
  readonly cores: number;
  readonly memoryBytes: number;
  /** What is left for blocks and matrices. */
  readonly cacheBytes: number;
}

/** Each further thread's heap and scratch space. */
const THREAD_BYTES = 24 * MB;
const MAX_CORES = 1024;

export function resolveResources(cores = machineCores(), memory?: number | string): Resources {
  if (!Number.isInteger(cores) || cores < 1 || cores > MAX_CORES)
    throw new InputError(
      'BAD_SETTING',
      `--cores is ${quoteValue(cores)}. Give a whole number from 1 to ${MAX_CORES}.`,
    );
  const memoryBytes = resolveMemoryCap(memory);
  const least = LEAST_CAP_BYTES + (cores - 1) * THREAD_BYTES;
  if (memoryBytes < least) {
    throw new InputError(
      'BAD_SETTING',
      `--memory is ${formatBytes(memoryBytes)}, and a worker with --cores ${cores} needs at least ${sizeFlag(least)}. Raise --memory or lower --cores.`,
    );
  }
  return { cores, memoryBytes, cacheBytes: new MemoryBudget(memoryBytes - least + LEAST_CAP_BYTES).room };
}
