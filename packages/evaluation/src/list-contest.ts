import type { Model } from '@halfstep/model';
import type { EvaluateOptions } from './evaluation.ts';
import { ListJudge, type Truth } from './list-judge.ts';
import type { Contest, Measurement } from './measurement.ts';
import type { RankingMetric } from './metric.ts';
import { RankingTally } from './ranking-tally.ts';
import { ITEM_SEGMENTS, namedSegments, segmenterOf, SEGMENTS, type Segmenter } from './segments.ts';

/** One test user, by the model's rows, which are −1 for a cold user or item. */
export interface TestUser extends Truth {
  readonly row: number;
  readonly relevant: Int32Array;
}

/** Scores a model's lists beside the most popular items, overall and in each segment. */
export class ListContest {
  readonly model: ListJudge;
  readonly #baseline: ListJudge;
  readonly #segmenter: Segmenter | undefined;
  readonly #segments: readonly Record<keyof Contest, RankingTally>[];

  constructor(model: Model, metrics: readonly RankingMetric[], { ownMetrics, overallOnly }: EvaluateOptions) {
    const { ids } = model.items;
    this.model = new ListJudge(metrics, ids, ownMetrics);
    this.#baseline = new ListJudge(metrics, ids, ownMetrics);
    this.#segmenter = overallOnly ? undefined : segmenterOf(model);
    // Coverage grows with the number of lists, so it cannot be compared between segments.
    const means = metrics.filter(({ kind }) => kind !== 'coverage');
    this.#segments = SEGMENTS.map(() => ({
      model: new RankingTally(means, ids.size),
      baseline: new RankingTally(means, ids.size),
    }));
  }

  add(list: Int32Array, popular: Int32Array, user: TestUser): void {
    const [hits, popularHits] = [this.model.add(list, user), this.#baseline.add(popular, user)];
    const segmenter = this.#segmenter;
    if (!segmenter) return;
    const { model, baseline } = this.#segments[segmenter.ofUser(user.row)];
    model.addHits(hits, user.count, user.group);
    baseline.addHits(popularHits, user.count, user.group);
    for (const segment of ITEM_SEGMENTS) {
      const isIn = (item: number): boolean => segmenter.ofItem(item) === segment;
      const count = user.relevant.reduce((sum, item) => sum + Number(isIn(item)), 0);
      if (count === 0) continue;
      const within = (places: number[], items: Int32Array): number[] =>
        places.filter((place) => isIn(items[place - 1]));
      this.#segments[segment].model.addHits(within(hits, list), count, user.group);
      this.#segments[segment].baseline.addHits(within(popularHits, popular), count, user.group);
    }
  }

  results(): Pick<Measurement, 'overall' | 'segments'> {
    return {
      overall: { model: this.model.estimates(), baseline: this.#baseline.estimates() },
      segments: namedSegments(
        this.#segments.map(({ model, baseline }) => ({
          model: model.estimates(),
          baseline: baseline.estimates(),
        })),
      ),
    };
  }
}
