import { checkSettings, dottedName, formatCount, InputError, quoteValue } from '@halfstep/errors';
import type { OnProgress, Session } from '@halfstep/executor';
import { z } from 'zod';
import type { IdLists, Warn } from './lookup.ts';

export const MAX_TOP = 100_000;

const [MAX_COLUMNS, MAX_FILTER_VALUES] = [20, 1000];

const hasFewColumns = (columns: object): boolean => Object.keys(columns).length <= MAX_COLUMNS;
const TOO_MANY_COLUMNS = `must name at most ${MAX_COLUMNS} columns`;
const filterValue = z.union([z.string(), z.number(), z.boolean()]);

export const filterSchema = z
  .record(
    z.string(),
    z.union(
      [filterValue, z.array(filterValue).min(1).max(MAX_FILTER_VALUES)],
      `must be text, a number, true or false, or a list of 1 to ${formatCount(MAX_FILTER_VALUES)} of those`,
    ),
  )
  .refine(hasFewColumns, TOO_MANY_COLUMNS);
export const maxPerSchema = z.record(z.string(), z.int().min(1)).refine(hasFewColumns, TOO_MANY_COLUMNS);

type FilterValue = string | number | boolean;

/** By column of the items table, the value that an item must have, or several of which it must have one. */
export type ItemFilter = Readonly<Record<string, FilterValue | readonly FilterValue[]>>;

/** What a request asks of its lists. It can narrow the model's own rules, and never widen them but by `includeSeen`. */
export interface ListOptions extends IdLists {
  /** The length of each list. */
  readonly n: number;
  /** By default, as the model's job says. */
  readonly includeSeen?: boolean;
  readonly filter?: ItemFilter;
  /** By column of the items table, the most items of one value that a list may have. */
  readonly maxPer?: Readonly<Record<string, number>>;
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

/** Reads `COLUMN=VALUE` texts, as flags and URLs give them. A column that repeats may have any of its values. */
export function filterFromPairs(setting: string, pairs: readonly string[]): ItemFilter {
  const filter = new Map<string, string[]>();
  for (const [column, value] of splitPairs(setting, pairs, 'COLUMN=VALUE, such as category=shoes'))
    filter.set(column, [...(filter.get(column) ?? []), value]);
  return checkSettings(filterSchema, Object.fromEntries(filter), (path) => dottedName([setting, ...path]));
}

export function maxPerFromPairs(setting: string, pairs: readonly string[]): Record<string, number> {
  const limits = splitPairs(setting, pairs, 'COLUMN=N, such as brand=2').map(([column, most]) => [
    column,
    /^\d+$/.test(most) ? Number(most) : most,
  ]);
  return checkSettings(maxPerSchema, Object.fromEntries(limits), (path) => dottedName([setting, ...path]));
}

function splitPairs(setting: string, pairs: readonly string[], form: string): [string, string][] {
  return pairs.map((pair) => {
    const [, column, value] = /^([^=]+)=(.+)$/s.exec(pair) ?? [];
    // The check of settings would drop this one key without a word.
    if (column !== undefined && column !== '__proto__') return [column, value];
    throw new InputError('BAD_SETTING', `${setting} is ${quoteValue(pair)}, but must be ${form}.`);
  });
}
