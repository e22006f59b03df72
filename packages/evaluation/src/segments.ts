import { popularityRanking, type Model } from '@halfstep/model';
import type { Segment } from './evaluation.ts';
import type { Contest, Measurement } from './measurement.ts';

/** The shortest history of each segment of users. */
const HISTORY_STARTS = [0, 1, 5, 20, 100];
const [HEAD, TAIL] = [HISTORY_STARTS.length, HISTORY_STARTS.length + 1];

/** Every segment, in the order of their numbers. */
export const SEGMENTS: readonly Pick<Segment, 'of' | 'name'>[] = [
  ...HISTORY_STARTS.map((start, at) => {
    const end = at + 1 < HISTORY_STARTS.length ? `to ${HISTORY_STARTS[at + 1] - 1}` : 'or more';
    return { of: 'users', name: start === 0 ? 'no history' : `history of ${start} ${end}` } as const;
  }),
  { of: 'items', name: 'head items' },
  { of: 'items', name: 'tail items' },
];
export const ITEM_SEGMENTS = [HEAD, TAIL] as const;

/** Tells the number of a user's or an item's segment from the model's row for it, which is −1 for a cold one. */
export interface Segmenter {
  ofUser(row: number): number;
  ofItem(row: number): number;
}

/**
 * The head is the fewest items that make up half of all popularity. A model that was imported has no history,
 * and so no segments.
 */
export function segmenterOf(model: Model): Segmenter | undefined {
  const { history } = model;
  if (history.entryCount === 0) return undefined;
  const { order, scores } = popularityRanking(model);
  const isHead = new Uint8Array(order.length);
  let rest = scores.reduce((sum, score) => sum + score, 0) / 2;
  for (let place = 0; rest > 0; rest -= scores[order[place++]]) isHead[order[place]] = 1;
  return {
    ofUser: (row) => (row < 0 ? 0 : HISTORY_STARTS.findLastIndex((start) => history.lengthOf(row) >= start)),
    ofItem: (row) => (isHead[row] ? HEAD : TAIL),
  };
}

/** The segments that have a score, from a contest for each of `SEGMENTS`. */
export function namedSegments(contests: readonly Contest[]): Measurement['segments'] {
  const isScored = ({ model }: Contest): boolean => [...model.values()].some(({ users }) => users > 0);
  return new Map(
    contests.flatMap((contest, at) =>
      isScored(contest) ? [[SEGMENTS[at].name, { ...contest, of: SEGMENTS[at].of }] as const] : [],
    ),
  );
}
