import { InputError, quoteValue } from '@halfstep/errors';
import type { IdDictionary } from '@halfstep/interactions';
import type { OwnMetrics } from './evaluation.ts';
import type { Estimates } from './intervals/estimate.ts';
import { UserSums } from './intervals/user-sums.ts';
import type { RankingMetric } from './metric.ts';
import { RankingTally, type Relevant } from './ranking-tally.ts';

export interface Truth extends Relevant {
  /** The group of its user. */
  readonly group: number;
  ids(): ReadonlySet<string>;
}

/** Scores one recommender's lists by the named metrics and by the caller's own. */
export class ListJudge {
  readonly tally: RankingTally;
  readonly #items: IdDictionary;
  readonly #own: readonly (readonly [string, OwnMetrics[string]])[];
  readonly #ownSums: UserSums;

  constructor(metrics: readonly RankingMetric[], items: IdDictionary, own: OwnMetrics = {}) {
    this.tally = new RankingTally(metrics, items.size);
    this.#items = items;
    this.#own = Object.entries(own);
    this.#ownSums = new UserSums(1 + this.#own.length);
  }

  /** Returns the places of the list's hits. */
  add(list: ArrayLike<number>, truth: Truth): number[] {
    const hitPlaces = this.tally.add(list, truth, truth.group);
    if (this.#own.length === 0) return hitPlaces;
    const ids = Array.from(list).flatMap((item) => (item < 0 ? [] : [this.#items.id(item)]));
    const values = this.#own.map(([name, score]) => {
      const value = score(ids, truth.ids());
      if (Number.isFinite(value)) return value;
      throw new InputError(
        'BAD_METRIC',
        `The metric ${quoteValue(name)} gave ${value}. It must give a finite number.`,
      );
    });
    this.#ownSums.add(truth.group, [1, ...values]);
    return hitPlaces;
  }

  estimates(): Estimates {
    const estimates = this.tally.estimates();
    for (const [index, [name]] of this.#own.entries())
      estimates.set(
        name,
        this.#ownSums.estimate((total) => total[1 + index] / total[0], {}),
      );
    return estimates;
  }
}
