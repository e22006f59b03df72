import { checkArgument, checkSettings, dottedName, InputError, mustBe } from '@halfstep/errors';
import type { UserEvent } from '@halfstep/serving';
import { z } from 'zod';
import type { Id } from './options.ts';

export type HistoryEntry = Id | ({ readonly item: Id } & Omit<UserEvent, 'item'>);

const unused = z.unknown().optional();
/** The unused keys are those of halfstep's own lists and `history` table, so that their rows can be fed back. */
const entrySchema = z.strictObject({
  item: z.unknown().optional(),
  rating: z.number().optional(),
  event: z.string().optional(),
  time: z
    .union([z.date(), z.string(), z.number()], 'must be a Date, ISO 8601 text, or a number since 1970')
    .optional(),
  user: unused,
  label: unused,
  source: unused,
});

const idRule = mustBe(
  'an id: text, a number or a bigint',
  (id) => typeof id === 'string' || typeof id === 'bigint' || Number.isFinite(id),
);
const listRule = mustBe('a list', (values) => Symbol.iterator in Object(values));

/** `String` alone would turn any slip into an id that is merely unknown. */
export function textOf(place: string, id: unknown): string {
  return typeof id === 'string' ? id : String(checkArgument(place, id, idRule, 'BAD_ID'));
}

export function textsOf(name: string, ids: Iterable<Id>): string[] {
  return listOf(name, ids).map((id, at) => {
    if (typeof id !== 'object' || id === null) return textOf(`${name}[${at}]`, id);
    throw new InputError(
      'BAD_ID',
      'An id is text or a number, not a row. Pass the ids alone, as in rows.map((row) => row.user).',
    );
  });
}

export function historyOf(history: Iterable<HistoryEntry>): UserEvent[] {
  return listOf('history', history).map((entry, at) => {
    if (typeof entry !== 'object' || entry === null) return { item: textOf(`history[${at}]`, entry) };
    const { item, rating, event, time } = checkSettings(entrySchema, entry, (path) =>
      dottedName(['history', at, ...path]),
    );
    return { item: textOf(`history[${at}].item`, item), rating, event, time };
  });
}

/** Text is iterable too, and one id must not be taken for a list of its letters. */
function listOf<T>(name: string, values: Iterable<T>): T[] {
  if (typeof values !== 'object') return [values as T];
  checkArgument(name, values, listRule, 'BAD_ID');
  return [...values];
}
