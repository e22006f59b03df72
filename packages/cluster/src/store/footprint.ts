import { bytesWanted } from '@halfstep/executor';
import type { Order } from '../protocol.ts';

export type TaskData = Pick<Order, 'blocks' | 'matrices' | 'output' | 'outputs' | 'workBytes'>;

/** The least memory that a task needs. Driver and worker both use this, so they agree on whether a task fits. */
export function footprintOf({ blocks, matrices, output, workBytes = 0 }: TaskData): number {
  return [
    ...Object.values(blocks).map(({ bytes }) => bytes),
    ...[...Object.values(matrices), ...(output ? [output] : [])].map(bytesWanted),
  ].reduce((sum, bytes) => sum + bytes, workBytes);
}

/** The keys of what a worker keeps once it has run the task. */
export function keysKept({ blocks, matrices, output }: TaskData): string[] {
  return [
    ...Object.values(blocks).map(({ key }) => key),
    ...[...Object.values(matrices), ...(output ? [output] : [])].map(({ matrix }) => matrix.key),
  ];
}
