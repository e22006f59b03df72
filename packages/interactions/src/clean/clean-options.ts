import { checkArgument, mustBe, quoteValue } from '@halfstep/errors';
import { z } from 'zod';

/** Every bound is inclusive. */
export interface CleanOptions {
  readonly blockUsers?: readonly string[];
  readonly blockItems?: readonly string[];
  /** The rating bounds apply to the rating as loaded, before any weighting. */
  readonly minRating?: number;
  readonly maxRating?: number;
  /** Multiplies each rating by its event's weight. */
  readonly eventWeights?: Readonly<Record<string, number>>;
  /** What becomes of an event with no weight. `error` by default. */
  readonly unlistedEvents?: 'error' | 'drop';
  /** Bounds on an item's number of distinct users. Items are filtered before users. */
  readonly minItemCount?: number;
  readonly maxItemCount?: number;
  /** Bounds on a user's number of distinct items, counting only the items that passed their filter. */
  readonly minUserCount?: number;
  readonly maxUserCount?: number;
  /** Repeats the count filters until they drop nothing. */
  readonly untilStable?: boolean;
  /** Turns r into ln(1 + r), keeping the sign. */
  readonly logScale?: boolean;
  /**
   * Whether training will add up the rows of a repeated pair, as it does by default for implicit feedback.
   * `logScale` then applies to that sum: the log of each single click would change nothing. True by default.
   */
  readonly repeatsAreSummed?: boolean;
  /** The age at which a rating counts half, such as `30d`. */
  readonly halfLife?: string;
  /** Ages are measured from here, and later rows are dropped. By default, the latest time in the data. */
  readonly asOf?: string | Date;
}

export interface CleanStep {
  /** The setting, or `itemCount` and `userCount` for a pair of bounds. `halfLife` drops rows of unknown time. */
  readonly step:
    | 'blockUsers'
    | 'blockItems'
    | 'minRating'
    | 'maxRating'
    | 'unlistedEvents'
    | 'asOf'
    | 'halfLife'
    | 'itemCount'
    | 'userCount';
  /** Rows that no earlier step had dropped. */
  readonly droppedRows: number;
  /** For the count filters: how many items or users were out of bounds. */
  readonly droppedIds?: number;
}

const MAX_EVENT_TYPES = 1000;
const SECONDS_IN = { s: 1, h: 3600, d: 86_400, w: 7 * 86_400, y: 365.25 * 86_400 };
// There is no `m`, which could be minutes or months.
const DURATION = /^(\d+(?:\.\d+)?) ?(s|h|d|w|y|seconds?|hours?|days?|weeks?|years?)$/;

/** Converts a duration such as `30d` to microseconds. */
export function parseHalfLife(text: string): number {
  const [, amount, unit = ''] = DURATION.exec(String(text).trim().toLowerCase()) ?? [];
  const length = Number(amount) * SECONDS_IN[unit[0] as keyof typeof SECONDS_IN] * 1e6;
  const wanted = 'a length above 0 with the unit s, h, d, w or y, such as 30d';
  checkArgument(
    'clean.halfLife',
    text,
    mustBe(wanted, () => length > 0 && length < Infinity),
  );
  return length;
}

const float32 = mustBe<number>('a number between -3.4e38 and 3.4e38', (value) =>
  Number.isFinite(Math.fround(value)),
);

/** Checks what the job's schema leaves open: the limits of float32, and bounds that contradict each other. */
export function checkCleanOptions(options: CleanOptions): void {
  for (const key of ['minRating', 'maxRating'] as const)
    checkArgument(`clean.${key}`, options[key], float32.optional());
  for (const bound of ['ItemCount', 'UserCount', 'Rating'] as const) {
    const [least, most] = [options[`min${bound}`] ?? -Infinity, options[`max${bound}`] ?? Infinity];
    checkArgument(
      `clean.min${bound}`,
      least,
      mustBe(`at most clean.max${bound}, which is ${most}`, () => least <= most),
    );
  }
  if (options.eventWeights === undefined) return;
  const weights = Object.entries(options.eventWeights);
  checkArgument('The number of clean.eventWeights', weights.length, z.int().min(1).max(MAX_EVENT_TYPES));
  for (const [event, weight] of weights)
    checkArgument(`The weight of the event ${quoteValue(event)}`, weight, float32);
}
