import { quoteValue } from '@halfstep/errors';
import { findRow, type ServedModel, type UserEvent } from '@halfstep/serving';
import { usageError } from './flags.ts';

const NUMBER = /^-?\d*\.?\d+(e[-+]?\d+)?$/i;

/** Parses one value of --history. An id may itself hold `=` or `@`, so each text is first tried as an id. */
export function parseEvent(model: ServedModel, text: string): UserEvent {
  const isItem = (name: string): boolean => findRow(model.items, 'item', name) >= 0;
  if (isItem(text)) return { item: text };
  const [, untimed = text, time] = /^(.+)@(\d[\d:.TZ +-]*)$/s.exec(text) ?? [];
  const [, item, value] = /^(.+)=([^=]*)$/s.exec(untimed) ?? [];
  if (item === undefined || isItem(untimed))
    return isItem(untimed) ? { item: untimed, time } : { item: text };
  const weights = model.parts.transform?.eventWeights;
  if (weights && Object.hasOwn(weights, value)) return { item, event: value, time };
  if (NUMBER.test(value)) return { item, rating: Number(value), time };
  if (!isItem(item)) return { item: text };
  const [, event, rating = ''] = /^(.*):([^:]*)$/s.exec(value) ?? [];
  if (weights)
    return NUMBER.test(rating) ? { item, event, rating: Number(rating), time } : { item, event: value, time };
  throw usageError(
    `--history gives ${quoteValue(item)} the rating ${quoteValue(value)}, which must be a number such as 4.5. Put spaces between items.`,
  );
}
