import { formatBytes, formatCount, InputError } from '@halfstep/errors';
import { machineBytes } from '@halfstep/resources';
import { fitWidth, type AlsParams } from '../params.ts';

export interface DataSize {
  readonly interactions: number;
  readonly users: number;
  readonly items: number;
}

/** Node, DuckDB and the threads. */
const BASE_BYTES = 200 * 2 ** 20;
/** The encoded rows, the sort, the model's history, and a block entry on each side. */
const BYTES_PER_INTERACTION = 48;
/** The id's text, and its places in the layout. */
const BYTES_PER_ID = 64;
/** The longest typed array in Node 20. */
const MAX_FACTOR_VALUES = 2 ** 32 - 1;
const MAX_INTERACTIONS = 2 ** 31 - 1;

/** The driver's peak during a local fit. */
export function estimateFitBytes({ interactions, users, items }: DataSize, params: AlsParams): number {
  const width = fitWidth(params);
  // The store's factors and the model's; conjugate gradient keeps the previous ones too, and bias widens a copy.
  const copies = 2 + Number(params.solver === 'cg') + Number(params.bias);
  return (
    BASE_BYTES +
    interactions * BYTES_PER_INTERACTION +
    (users + items) * (4 * width * copies + BYTES_PER_ID) +
    64 * width ** 2
  );
}

/** Refuses a fit that cannot fit, before any time is spent on it. */
export function checkFitSize(
  size: DataSize,
  params: AlsParams,
  availableBytes: number = machineBytes(),
): void {
  const job = `${formatCount(size.interactions)} interactions, ${formatCount(size.users)} users and ${formatCount(size.items)} items at rank ${params.rank}`;
  const remedy = 'Lower rank, or drop rare users and items with minUserCount and minItemCount';
  const needed = estimateFitBytes(size, params);
  if (needed > availableBytes) {
    throw new InputError(
      'TOO_LARGE',
      `A fit of ${job} needs about ${formatBytes(needed)} of memory, and this machine allows ${formatBytes(availableBytes)}. ${remedy}, or use a larger machine.`,
    );
  }
  if (
    size.interactions > MAX_INTERACTIONS ||
    Math.max(size.users, size.items) * (params.rank + 2) > MAX_FACTOR_VALUES
  ) {
    throw new InputError(
      'TOO_LARGE',
      `A fit of ${job} is past the limits of ${formatCount(MAX_INTERACTIONS)} interactions and ${formatCount(MAX_FACTOR_VALUES)} factor values a side. ${remedy}.`,
    );
  }
}
