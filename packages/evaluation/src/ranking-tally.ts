import type { RankingMetric } from './metric.ts';

/** Running sums over ranked lists of item rows, with the definitions of Spark's `RankingMetrics`. */
export class RankingTally {
  readonly #metrics: readonly RankingMetric[];
  readonly #sums: Float64Array;
  /** The best place that each item has had in any list, for coverage. */
  readonly #bestPlace: Float64Array;
  #listCount = 0;

  constructor(metrics: readonly RankingMetric[], catalogueSize: number) {
    this.#metrics = metrics;
    this.#sums = new Float64Array(metrics.length);
    this.#bestPlace = new Float64Array(catalogueSize).fill(Infinity);
  }

  /** `list` is best first, and ends at its first −1. */
  add(list: ArrayLike<number>, isRelevant: (item: number) => boolean, relevantCount: number): void {
    const hitPlaces: number[] = [];
    for (let place = 1; place <= list.length && list[place - 1] >= 0; place++) {
      const item = list[place - 1];
      if (isRelevant(item)) hitPlaces.push(place);
      if (place < this.#bestPlace[item]) this.#bestPlace[item] = place;
    }
    this.#listCount++;
    if (hitPlaces.length === 0) return;
    this.#metrics.forEach((metric, index) => {
      this.#sums[index] += scoreList(metric, hitPlaces, relevantCount);
    });
  }

  /** One for each metric, in their order. */
  values(): number[] {
    return this.#metrics.map(({ kind, k }, index) =>
      kind === 'coverage'
        ? this.#bestPlace.reduce((count, place) => count + Number(place <= k), 0) / this.#bestPlace.length
        : this.#sums[index] / this.#listCount,
    );
  }
}

/** Places count from 1. */
function scoreList({ kind, k }: RankingMetric, hitPlaces: number[], relevantCount: number): number {
  const hits = hitPlaces.filter((place) => place <= k);
  const mostHits = Math.min(relevantCount, k);
  switch (kind) {
    case 'precision':
      return hits.length / k;
    case 'recall':
      return hits.length / relevantCount;
    case 'hitRate':
      return Math.min(hits.length, 1);
    case 'map':
      return hits.reduce((sum, place, earlier) => sum + (earlier + 1) / place, 0) / mostHits;
    case 'ndcg': {
      let ideal = 0;
      for (let place = 1; place <= mostHits; place++) ideal += 1 / Math.log(place + 1);
      return hits.reduce((sum, place) => sum + 1 / Math.log(place + 1), 0) / ideal;
    }
    case 'coverage':
      return 0;
  }
}
