import { explainScore } from '@halfstep/als';
import { InputError } from '@halfstep/errors';
import { requireRow } from './lookup.ts';
import type { Recommender } from './recommender.ts';

export interface Contribution {
  /** An item of the user's history, the mean rating, the item's own bias, or what those leave unexplained. */
  readonly kind: 'history' | 'mean' | 'itemBias' | 'remainder';
  readonly item: string | null;
  readonly label: string | null;
  readonly rating: number | null;
  readonly contribution: number;
}

export interface Explanation {
  readonly user: string;
  readonly item: string;
  readonly label: string | null;
  readonly score: number;
  /** Largest first. They add up to the score. */
  readonly contributions: readonly Contribution[];
}

/** Below this share of the terms' sizes, a remainder is float32 rounding. */
const ROUNDING = 1e-6;

export function explain({ als }: Recommender, userName: string, itemName: string): Explanation {
  const [user, item] = [requireRow(als.users, 'user', userName), requireRow(als.items, 'item', itemName)];
  if (als.history.columns.length === 0) {
    throw new InputError(
      'NO_HISTORY',
      'An imported model holds no ratings to explain a score by. Train one from the ratings.',
    );
  }
  const { score, history, bias, remainder } = explainScore(als, user, item);
  const labelOf = (row: number): string | null => als.items.labels?.get(row) ?? null;
  const term = (kind: Contribution['kind'], contribution: number): Contribution => ({
    kind,
    item: null,
    label: null,
    rating: null,
    contribution,
  });
  const contributions: Contribution[] = [
    ...history.map(({ item: row, rating, share }) => ({
      ...term('history', share),
      item: als.items.ids.id(row),
      label: labelOf(row),
      rating,
    })),
    ...(bias ? [term('mean', bias.mean), term('itemBias', bias.item)] : []),
  ];
  const size = contributions.reduce((sum, { contribution }) => sum + Math.abs(contribution), 0);
  if (Math.abs(remainder) > ROUNDING * size) contributions.push(term('remainder', remainder));
  contributions.sort((left, right) => right.contribution - left.contribution);
  return {
    user: als.users.ids.id(user),
    item: als.items.ids.id(item),
    label: labelOf(item),
    score,
    contributions,
  };
}
