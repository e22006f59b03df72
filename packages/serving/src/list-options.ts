import { formatCount, InputError, quoteValue } from '@halfstep/errors';
import type { OnProgress, Session } from '@halfstep/executor';
import type { IdLists, Warn } from './lookup.ts';

export const MAX_TOP = 100_000;

export interface ListOptions extends IdLists {
  /** The length of each list. */
  readonly n: number;
  readonly includeSeen?: boolean;
  readonly session?: Session;
  readonly onWarning?: Warn;
  readonly onProgress?: OnProgress;
}

export function checkListLength(n: number): number {
  if (Number.isInteger(n) && n >= 1 && n <= MAX_TOP) return n;
  throw new InputError(
    'BAD_SETTING',
    `A list cannot have ${quoteValue(n)} entries. Ask for a whole number from 1 to ${formatCount(MAX_TOP)}.`,
  );
}
