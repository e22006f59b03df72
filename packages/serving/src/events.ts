import { counted, InputError, quoteValue } from '@halfstep/errors';
import { formatInstant, microsOfNumber, parseInstant } from '@halfstep/interactions';
import { emptyRows, entryOf, withOnes, type SparseRows } from '@halfstep/kernel';
import { formatRating, highestRatingOf, type Model } from '@halfstep/model';
import { findRow, listSome, type Warn } from './lookup.ts';
import { ratingsOfPair, type WeightedEvent } from './rating-transform.ts';
import type { ServedModel } from './served-model.ts';

/** Something that a user did, as a row of the interactions would have it. */
export interface UserEvent {
  /** An id or a label. */
  readonly item: string;
  /** By default 1 for an implicit model, and the highest training rating for an explicit one. */
  readonly rating?: number;
  /** For a model that was trained with `clean.eventWeights`. */
  readonly event?: string;
  /** ISO 8601, or a number since 1970 in any unit. By default, just now. */
  readonly time?: string | number | Date;
}

export interface FreshHistory {
  /** The user's stored ratings with the events merged in. Absent if no event could be used. */
  readonly history?: Required<SparseRows>;
  /** The events' items, newest first, if anything tells their order. */
  readonly latest?: Int32Array;
  /** The items that the model lacks. */
  readonly unknown: readonly string[];
}

interface Pair {
  readonly stored: number[];
  readonly events: WeightedEvent[];
}

/** Adds events to the history of `user`, which is −1 for someone new. Each that is left out is warned of. */
export function withEvents(
  model: ServedModel,
  user: number,
  events: readonly UserEvent[],
  warn?: Warn,
): FreshHistory {
  const { transform = {}, lastTime = -Infinity } = model.parts;
  const stored = user < 0 ? withOnes(emptyRows(1)) : model.history.slice(user, user + 1);
  const [unknown, dropped, known]: string[][] = [[], [], []];
  const taken: (WeightedEvent & { readonly row: number })[] = [];
  for (const event of events) {
    const [row, time, weighted] = [
      findRow(model.items, 'item', event.item),
      timeOf(event),
      weigh(model, event),
    ];
    if (row < 0) unknown.push(event.item);
    else if (!weighted) dropped.push(event.item);
    // A caller seldom knows when the model was trained, and so sends events that it has already.
    else if (time <= lastTime && entryOf(stored, 0, row) >= 0) known.push(event.item);
    else taken.push({ ...weighted, time, row });
  }
  if (unknown.length > 0 && (user >= 0 || unknown.length < events.length))
    warn?.(`Left out of the history, as the model lacks them: ${listSome(unknown)}.`);
  if (dropped.length > 0)
    warn?.(`Left out of the history, as training dropped such ratings or events: ${listSome(dropped)}.`);
  if (known.length > 0)
    warn?.(
      `The user's stored history has their rows up to ${formatInstant(BigInt(lastTime))}, so ${counted(known.length, 'event')} from before then counted only once: ${listSome(known)}.`,
    );
  if (taken.length === 0) return { unknown };

  const pairs = new Map<number, Pair>();
  const pairOf = (row: number): Pair => {
    const pair = pairs.get(row) ?? { stored: [], events: [] };
    pairs.set(row, pair);
    return pair;
  };
  stored.columns.forEach((row, entry) => pairOf(row).stored.push(stored.values[entry]));
  for (const event of taken) pairOf(event.row).events.push(event);
  const [columns, values]: number[][] = [[], []];
  for (const [row, pair] of [...pairs].sort(([left], [right]) => left - right)) {
    const ratings =
      pair.events.length === 0
        ? pair.stored
        : ratingsOfPair(pair.events, pair.stored, transform, model.params.duplicates);
    for (const rating of ratings) {
      columns.push(row);
      values.push(checkSum(model, row, rating));
    }
  }
  const hasOrder = user >= 0 || taken.some(({ time }) => time < Infinity);
  const newestFirst = taken
    .toReversed()
    .sort((left, right) => Number(right.time > left.time) - Number(right.time < left.time));
  return {
    history: {
      offsets: Int32Array.of(0, columns.length),
      columns: Int32Array.from(columns),
      values: Float32Array.from(values),
    },
    latest: hasOrder ? Int32Array.from(newestFirst, ({ row }) => row) : undefined,
    unknown,
  };
}

function timeOf({ item, time }: UserEvent): number {
  if (time === undefined) return Infinity;
  if (typeof time === 'number' || (typeof time === 'string' && /^\d{9,19}(\.\d+)?$/.test(time)))
    return microsOfNumber(Number(time));
  return Number(parseInstant(`The time of the item ${quoteValue(item)} in the history`, time));
}

/** Undefined for an event that cleaning would have dropped. */
function weigh(
  model: ServedModel,
  { item, rating, event }: UserEvent,
): Omit<WeightedEvent, 'time'> | undefined {
  const {
    minRating = -Infinity,
    maxRating = Infinity,
    eventWeights,
    unlistedEvents,
  } = model.parts.transform ?? {};
  const isWeighed = eventWeights !== undefined && (event !== undefined || Object.hasOwn(eventWeights, ''));
  if (rating === undefined && !model.params.implicitPrefs && !isWeighed)
    return { rating: topRating(model, item), isFinal: true };
  const given = Math.fround(rating ?? 1);
  if (!Number.isFinite(given)) {
    throw new InputError(
      'BAD_RATING',
      `The item ${quoteValue(item)} of the history has the rating ${rating}, but needs a finite number between -3.4e+38 and 3.4e+38.`,
    );
  }
  if (rating !== undefined && (given < Math.fround(minRating) || given > Math.fround(maxRating)))
    return undefined;
  if (!isWeighed) return { rating: given };
  if (Object.hasOwn(eventWeights, event ?? '')) return { rating: given * eventWeights[event ?? ''] };
  if (unlistedEvents === 'drop') return undefined;
  throw new InputError(
    'UNLISTED_EVENT',
    `The item ${quoteValue(item)} of the history has the event ${quoteValue(event)}, which the model has no weight for. It has weights for ${listSome(Object.keys(eventWeights))}.`,
  );
}

function topRating(model: Model, item: string): number {
  const rating = highestRatingOf(model);
  if (rating !== undefined) return rating;
  throw new InputError(
    'BAD_RATING',
    `The item ${quoteValue(item)} of the history needs a rating, as the model was imported as explicit. Give ID=RATING; or, if it was trained on implicit feedback, import it again with --implicit-prefs and its --alpha.`,
  );
}

function checkSum({ items }: Model, row: number, rating: number): number {
  if (Number.isFinite(Math.fround(rating))) return rating;
  throw new InputError(
    'BAD_RATING',
    `The ratings of the item ${quoteValue(items.ids.id(row))} in the history add up to ${formatRating(rating)}, which is beyond 3.4e+38. Give ratings on the scale of those that the model was trained on.`,
  );
}
