import { counted, InputError } from '@halfstep/errors';
import { memoryBudget, requireDisk } from '@halfstep/resources';
import { fitWidth, type AlsParams } from '../params.ts';
import { partitionBytes } from './partition.ts';
import { driverBytes, gatheredSolveBytes, type BlockSize } from './task-size.ts';

export interface DataSize {
  readonly interactions: number;
  readonly users: number;
  readonly items: number;
}

export interface FitSize extends DataSize {
  /** The text of all distinct ids. */
  readonly idBytes: number;
  readonly ratingsVary: boolean;
  readonly hasTime: boolean;
}

/** All in bytes. */
export interface FitEstimate {
  /** What must be in memory before a block can be cut: the ids, and one task. */
  readonly leastBytes: number;
  /** What should also hold the factors that a block names. Only the blocks themselves can tell for sure. */
  readonly enoughBytes: number;
  /** The most data that the fit holds at once, in memory or on disk. */
  readonly dataBytes: number;
  /** The part of that which does not fit under the cap. */
  readonly diskBytes: number;
  readonly modelBytes: number;
}

/** Blocks are only about equal. */
const BLOCK_MARGIN = 1.1;
/** Rows within a block are counted in 32 bits. */
const MAX_BLOCK_ENTRIES = 2 ** 31 - 1;

export function estimateFit(size: FitSize, params: AlsParams): FitEstimate {
  const { interactions, users, items, idBytes, ratingsVary } = size;
  const width = fitWidth(params);
  const entryBytes = ratingsVary ? 8 : 4;
  const factorBytes = 4 * width * (users + items);
  const ids = driverBytes(users + items, idBytes, width);
  const leastBytes = ids + blockEntries(size, params) * partitionBytes(entryBytes + 4);
  const [userBlock, itemBlock] = [
    typicalBlock(interactions, users, items, params.numUserBlocks),
    typicalBlock(interactions, items, users, params.numItemBlocks),
  ];
  const solving =
    ids + BLOCK_MARGIN * Math.max(gatheredSolveBytes(userBlock, width), gatheredSolveBytes(itemBlock, width));
  const phases = [
    // The chunks, and their pieces as these turn into the history.
    2 * interactions * chunkBytes(size),
    // The history, the user blocks, and the pieces as they turn into item blocks.
    interactions * (3 * entryBytes + 4),
    // The history and both sides' blocks, with the factors in the store and those before or after them.
    interactions * 3 * entryBytes + 2 * factorBytes,
  ];
  const dataBytes = ids + Math.max(...phases);
  const fits = dataBytes <= memoryBudget.room - memoryBudget.workRoom;
  const modelBytes = 8 * interactions + factorBytes + idBytes + 12 * (users + items);
  return {
    leastBytes,
    enoughBytes: Math.max(leastBytes, solving),
    dataBytes,
    diskBytes: fits ? 0 : dataBytes - ids,
    modelBytes,
  };
}

/** Refuses a fit that cannot fit, before any time is spent on it. `spentDiskBytes` are on disk already. */
export function checkFitSize(size: FitSize, params: AlsParams, spentDiskBytes = 0): FitEstimate {
  const job = `A fit of ${counted(size.interactions, 'interaction')}, ${counted(size.users, 'user')} and ${counted(size.items, 'item')} at rank ${params.rank}`;
  const estimate = estimateFit(size, params);
  if (blockEntries(size, params) > MAX_BLOCK_ENTRIES / 2)
    throw new InputError('TOO_MANY_ROWS', `${job} has too many in each block. Raise numBlocks.`);
  const isBlocksFault = blockEntries(size, params) * partitionBytes(8) > estimate.leastBytes / 2;
  memoryBudget.require(
    estimate.leastBytes,
    job,
    isBlocksFault
      ? 'raise numBlocks (--num-blocks)'
      : params.rank ** 2 > size.users + size.items
        ? 'lower rank'
        : 'drop rare users and items with minUserCount and minItemCount',
  );
  requireDisk(estimate.diskBytes - spentDiskBytes, job);
  return estimate;
}

/** Ratings that were spread evenly would name the most rows. */
function typicalBlock(interactions: number, rows: number, others: number, blocks: number): BlockSize {
  const entries = interactions / blocks;
  return { rows: rows / blocks, entries, named: others * (1 - Math.exp(-entries / others)) };
}

/** What each row takes before it is sorted. */
function chunkBytes({ ratingsVary, hasTime }: FitSize): number {
  return 8 + (ratingsVary ? 4 : 0) + (hasTime ? 8 : 0);
}

function blockEntries({ interactions }: DataSize, { numUserBlocks, numItemBlocks }: AlsParams): number {
  return interactions / Math.min(numUserBlocks, numItemBlocks);
}
