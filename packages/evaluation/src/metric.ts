import { InputError, closestName, formatCount, quoteValue } from '@halfstep/errors';

const RATING_KINDS = ['rmse', 'mse', 'mae', 'r2'] as const;
const RANKING_KINDS = ['ndcg', 'map', 'precision', 'recall', 'hitRate', 'coverage'] as const;
const KINDS = [...RATING_KINDS, ...RANKING_KINDS];
const MAX_CUTOFF = 1_000_000_000;

export interface RatingMetric {
  /** As it was asked for. */
  readonly name: string;
  readonly family: 'rating';
  readonly kind: (typeof RATING_KINDS)[number];
  readonly better: 'higher' | 'lower';
}

export interface RankingMetric {
  /** As it was asked for. */
  readonly name: string;
  readonly family: 'ranking';
  readonly kind: (typeof RANKING_KINDS)[number];
  /** How much of each list counts. Infinity for plain `map`. */
  readonly k: number;
  readonly better: 'higher';
}

export type Metric = RatingMetric | RankingMetric;

/** Reads a name such as `rmse` or `NDCG@30`, in any letter case. */
export function parseMetric(name: string): Metric {
  const [word, ...cutoffs] = name.trim().split('@');
  const kind = findKind(word);
  if (kind === undefined) throw unknownMetric(name);
  if (isRatingKind(kind)) {
    if (cutoffs.length > 0) throw badMetric(name, `takes no cut-off, as it ranks nothing. Write ${kind}.`);
    return { name, family: 'rating', kind, better: kind === 'r2' ? 'higher' : 'lower' };
  }
  if (kind === 'map' && cutoffs.length === 0) {
    return { name, family: 'ranking', kind, k: Infinity, better: 'higher' };
  }
  const cutoff = cutoffs.join('@').trim();
  const k = Number(cutoff);
  if (!/^\d+$/.test(cutoff) || k < 1 || k > MAX_CUTOFF) {
    throw badMetric(
      name,
      `needs a whole list length from 1 to ${formatCount(MAX_CUTOFF)}, as in ${kind}@10.`,
    );
  }
  return { name, family: 'ranking', kind, k, better: 'higher' };
}

/** For any name in a result. A metric of the caller's own counts as better when higher. */
export function betterOf(name: string): Metric['better'] {
  return /^(rmse|mse|mae)$/.test(findKind(name.trim()) ?? '') ? 'lower' : 'higher';
}

function findKind(word: string): Metric['kind'] | undefined {
  const plain = word.toLowerCase().replace(/[-_ ]/g, '');
  return plain === 'hr' ? 'hitRate' : KINDS.find((kind) => kind.toLowerCase() === plain);
}

function isRatingKind(kind: string): kind is RatingMetric['kind'] {
  return RATING_KINDS.some((known) => known === kind);
}

function unknownMetric(name: string): InputError {
  // Also catches `ndcg10`, `ndcg_at_10` and Spark's `ndcgAtK` and `meanAveragePrecision`.
  const word = name.replace(/@.*|[-_ ]*(at)?[-_ ]*(\d+|k)$/i, '').replace(/meanAveragePrecision/i, 'map');
  const closest = word.length < 3 ? undefined : closestName(word, KINDS);
  const cutoff = /\d+$/.exec(name)?.[0] ?? (closest === 'map' && !/k$/i.test(name) ? undefined : '10');
  const suggestion = closest && (isRatingKind(closest) || !cutoff ? closest : `${closest}@${cutoff}`);
  const known = [...RATING_KINDS, 'map', ...RANKING_KINDS.map((kind) => `${kind}@K`)].join(', ');
  return badMetric(name, `is unknown.${suggestion ? ` Did you mean ${suggestion}?` : ''} Known: ${known}.`);
}

function badMetric(name: string, problem: string): InputError {
  return new InputError('BAD_METRIC', `The metric ${quoteValue(name)} ${problem}`);
}
