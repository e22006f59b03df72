import { InputError, quoteValue } from '@halfstep/errors';
import type { Model, ScoreTerm } from '@halfstep/model';
import { notFiniteError } from './defects/finite-scores.ts';
import { requireRow } from './lookup.ts';

export interface Contribution {
  /**
   * An item of the user's history, the mean rating, the item's own bias, or what those leave unexplained. For a
   * two-stage model, a source or a feature; or the intercept, with all else that is the same for the user's items.
   */
  readonly kind: ScoreTerm['kind'];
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

export async function explain(model: Model, userName: string, itemName: string): Promise<Explanation> {
  const { users, items } = model;
  const [user, item] = [requireRow(users, 'user', userName), requireRow(items, 'item', itemName)];
  if (!model.explain)
    throw new InputError(
      'NO_HISTORY',
      'An imported model holds no ratings to explain a score by. Train one from the ratings.',
    );

  const { score, terms } = await model.explain(user, item);
  if (![score, ...terms.map(({ contribution }) => contribution)].every(Number.isFinite))
    throw notFiniteError(model, `${quoteValue(itemName)} for user ${quoteValue(userName)}`);
  const named = (row: number): { item: string; label: string | null } => ({
    item: items.ids.id(row),
    label: items.labels?.get(row) ?? null,
  });
  const contributions = terms.map(({ kind, rated, feature, contribution }) => ({
    kind,
    ...(rated ? named(rated.item) : { item: null, label: feature?.name ?? null }),
    rating: rated?.rating ?? null,
    ...(feature && { value: feature.value }),
    contribution,
  }));
  contributions.sort((left, right) => right.contribution - left.contribution);
  return { user: users.ids.id(user), ...named(item), score, contributions };
}
