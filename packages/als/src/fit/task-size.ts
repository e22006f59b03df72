import { MB } from '@halfstep/resources';
import type { Side } from '@halfstep/tables';
import type { Equation } from '../equation.ts';
import type { Layouts, Partition } from './partition.ts';

const KERNEL_CACHE_BYTES = 30 * MB;

/** Ratings and renumbered columns, the kernel's cache of rotated rows, and its systems of equations. */
export function solveBytes(entries: number, named: number, width: number): number {
  return 8 * entries + Math.min(4 * width * named, KERNEL_CACHE_BYTES) + 40 * width ** 2;
}

/** The need of a side's largest task if it must read all from disk. */
export function mostBytes({ layouts, blocks }: { readonly layouts: Layouts; readonly blocks: Partition }, side: Side, { rank }: Equation): number {
const { bounds, entries } = layouts[side];
