import { availableParallelism } from 'node:os';
import { formatBytes, InputError, quoteValue } from '@halfstep/errors';
import { machineBytes } from '@halfstep/resources';

export interface Resources {
  readonly cores: number;
  readonly memoryBytes: number;
  /** What is left for blocks and matrices. */
  readonly cacheBytes: number;
}

const MB = 2 ** 20;
/** Memory set aside for Node, libraries and I/O buffers, and for each thread's heap and scratch space. */
const [PROCESS_BYTES, THREAD_BYTES] = [224 * MB, 24 * MB];
const MIN_CACHE_BYTES = 8 * MB;
const MAX_CORES = 1024;
const DEFAULT_SHARE = 0.75;

export function resolveResources(cores = availableParallelism(), memory?: number | string): Resources {
  if (!Number.isInteger(cores) || cores < 1 || cores > MAX_CORES)
    throw new InputError(
      'BAD_SETTING',
      `--cores is ${quoteValue(cores)}. Give a whole number from 1 to ${MAX_CORES}.`,
    );
  const memoryBytes = Math.floor(
    typeof memory === 'string' ? parseSize(memory) : (memory ?? DEFAULT_SHARE * machineBytes()),
  );
  const reserved = PROCESS_BYTES + cores * THREAD_BYTES;
  if (!(memoryBytes >= reserved + MIN_CACHE_BYTES)) {
    throw new InputError(
      'BAD_SETTING',
      `--memory is ${formatBytes(memoryBytes)}, and a worker with --cores ${cores} needs at least ${(reserved + MIN_CACHE_BYTES) / MB}m. Raise --memory or lower --cores.`,
    );
  }
  if (memoryBytes > machineBytes()) {
    throw new InputError(
      'BAD_SETTING',
      `--memory is ${formatBytes(memoryBytes)}, and this machine allows ${formatBytes(machineBytes())}. Lower it.`,
    );
  }
  return { cores, memoryBytes, cacheBytes: memoryBytes - reserved };
}

function parseSize(text: string): number {
  const match = /^(\d+(?:\.\d+)?) ?([kmgt])(?:i?b|i)?$/i.exec(text.trim());
  if (!match)
    throw new InputError(
      'BAD_SETTING',
      `--memory is ${quoteValue(text)}. Give a size with its unit, such as 512m or 4g.`,
    );
  return Number(match[1]) * 1024 ** (1 + 'kmgt'.indexOf(match[2].toLowerCase()));
}
