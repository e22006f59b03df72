import { explainScore } from '@halfstep/als';
import { InputError } from '@halfstep/errors';
import type { TwoStageModel } from '@halfstep/ranker';
import { findRow, requireRow } from './lookup.ts';
import type { Recommender } from './recommender.ts';

export interface Contribution {
  /**
   * An item of the user's history, the mean rating, the item's own bias, or what those leave unexplained. For a
   * two-stage model, a source or a feature; or the intercept, with all else that is the same for the user's items.
   */
  readonly kind: 'history' | 'mean' | 'itemBias' | 'remainder' | 'feature' | 'intercept';
  readonly item: string | null;
  /** The name of the item, or of the feature. */
  readonly label: string | null;
  readonly rating: number | null;
  /** For a two-stage model, the value of the feature, or a source's score as a z-score. */
  readonly value?: number;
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

export async function explain(model: Recommender, userName: string, itemName: string): Promise<Explanation> {
  const { ranker } = model;
  // An item that is known only from its table has no factors for the history to account for.
  return ranker && (ranker.served !== 'als' || findRow(model.als.items, 'item', itemName) < 0)
    ? byFeature(model, ranker, userName, itemName)
    : byHistory(model, userName, itemName);
}

async function byFeature(
  { users, items }: Recommender,
  ranker: TwoStageModel,
  userName: string,
  itemName: string,
): Promise<Explanation> {
  const [user, item] = [requireRow(users, 'user', userName), requireRow(items, 'item', itemName)];
  const { score, baseline, terms } = await ranker.explain(user, item);
  const term = (
    kind: Contribution['kind'],
    label: string | null,
    value: number,
    contribution: number,
  ): Contribution => ({ kind, item: null, label, rating: null, value, contribution });
  const contributions = [
    ...terms.map(({ feature, value, contribution }) => term('feature', feature, value, contribution)),
    ...(baseline === 0 ? [] : [term('intercept', "the user's baseline", 1, baseline)]),
  ].sort((left, right) => right.contribution - left.contribution);
  return {
    user: users.ids.id(user),
    item: items.ids.id(item),
    label: items.labels?.get(item) ?? null,
    score,
    contributions,
  };
}

function byHistory({ als }: Recommender, userName: string, itemName: string): Explanation {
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
