import { InputError, quoteValue } from '@halfstep/errors';
import type { IdDictionary } from '@halfstep/interactions';
import type { OwnMetrics } from './evaluation.ts';
import type { RankingMetric } from './metric.ts';
import { RankingTally } from './ranking-tally.ts';

/** One user's held-out items. */
export interface Truth {
  readonly count: number;
  isHit(item: number): boolean;
  ids(): ReadonlySet<string>;
}

/** Scores one recommender's lists by the named metrics and by the caller's own. */
export class ListJudge {
  readonly #metrics: readonly RankingMetric[];
  readonly #items: IdDictionary;
  readonly #tally: RankingTally;
  readonly #own: { readonly name: string; readonly score: OwnMetrics[string]; sum: number }[];
  #listCount = 0;

  constructor(metrics: readonly RankingMetric[], items: IdDictionary, own: OwnMetrics = {}) {
    this.#metrics = metrics;
    this.#items = items;
    this.#tally = new RankingTally(metrics, items.size);
    this.#own = Object.entries(own).map(([name, score]) => ({ name, score, sum: 0 }));
  }

  add(list: ArrayLike<number>, truth: Truth): void {
    this.#tally.add(list, truth.isHit, truth.count);
    this.#listCount++;
    if (this.#own.length === 0) return;
    const ids = Array.from(list).flatMap((item) => (item < 0 ? [] : [this.#items.id(item)]));
    for (const metric of this.#own) {
      const value = metric.score(ids, truth.ids());
      if (!Number.isFinite(value))
        throw new InputError(
          'BAD_METRIC',
          `The metric ${quoteValue(metric.name)} gave ${value}. It must give a finite number.`,
        );
      metric.sum += value;
    }
  }

  values(): Map<string, number> {
    return new Map([
      ...this.#tally.values().map((value, index) => [this.#metrics[index].name, value] as const),
      ...this.#own.map(({ name, sum }) => [name, sum / this.#listCount] as const),
    ]);
  }
}
