import { MB } from '@halfstep/resources';

/** The size of a half-step's task. */
export interface BlockSize {
  readonly rows: number;
  readonly entries: number;
  /** Rows of the other side. */
  readonly named: number;
}

const KERNEL_CACHE_BYTES = 30 * MB;
/** Beside an id's text: its place in the dictionary and the history, and its length and position in the layout. */
const BYTES_PER_ID = 40;

/** Ratings and renumbered columns, the kernel's cache of rotated rows, and its systems of equations. */
export function solveBytes({ entries, named }: Omit<BlockSize, 'rows'>, width: number): number {
  return 8 * entries + Math.min(4 * width * named, KERNEL_CACHE_BYTES) + 48 * width ** 2;
}

/** All that the task needs if its block, the rows that it names and its output are on disk. */
export function gatheredSolveBytes(block: BlockSize, width: number): number {
  const rows = block.named + 2 * block.rows;
  return 8 * block.entries + (4 * width + 4) * rows + 16 * width ** 2 + solveBytes(block, width);
}

/** What the driver holds throughout: the ids, and Gram matrices on their way to being summed. */
export function driverBytes(idCount: number, idBytes: number, width: number): number {
  return idBytes + BYTES_PER_ID * idCount + 96 * width ** 2;
}
