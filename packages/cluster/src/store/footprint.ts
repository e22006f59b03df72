import type { Matrix, MatrixPart } from '@halfstep/executor';
import type { Order } from '../protocol.ts';

export type TaskData = Pick<Order, 'blocks' | 'matrices' | 'output'>;

/** A stretch of a worker's memory that a task needs. */
export interface Need {
  readonly kind: 'block' | 'matrix' | 'output';
  /** The store key. An output has none, since no other task shares it. */
  readonly key?: string;
  readonly bytes: number;
}

/** A cache line, which suits both Arrow and vector loads. */
const ALIGNMENT = 64;

/** The memory that a task needs. Driver and worker both use this, so they agree on whether a task fits. */
export function needsOf({ blocks, matrices, output }: TaskData): Need[] {
  const shared = new Map<string, Need>();
  for (const { key, bytes } of Object.values(blocks))
    shared.set(key, { kind: 'block', key, bytes: aligned(bytes) });
  for (const { matrix } of [...Object.values(matrices), ...(output ? [output] : [])])
    shared.set(matrix.key, { kind: 'matrix', key: matrix.key, bytes: aligned(4 * matrixLength(matrix)) });
  return [...shared.values(), { kind: 'output', bytes: aligned(output ? 4 * partLength(output) : 0) }];
}

export function totalBytes(needs: readonly { readonly bytes: number }[]): number {
  return needs.reduce((sum, { bytes }) => sum + bytes, 0);
}

export function matrixLength({ bounds, width }: Matrix): number {
  return bounds[bounds.length - 1] * width;
}

export function partLength({ matrix: { bounds, width }, part }: MatrixPart): number {
  return (bounds[part + 1] - bounds[part]) * width;
}

function aligned(bytes: number): number {
  return Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
}
