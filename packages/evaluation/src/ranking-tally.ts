import { CoverageTally } from './coverage-tally.ts';
import type { Estimate } from './intervals/estimate.ts';
import { UserSums } from './intervals/user-sums.ts';
import type { RankingMetric } from './metric.ts';

/** One user's held-out items. */
export interface Relevant {
  readonly count: number;
  isHit(item: number): boolean;
}

/** Running sums over ranked lists of item rows, with the definitions of Spark's `RankingMetrics`. */
export class RankingTally {
  /** Of the latest list: 1, and then its score by each metric. */
  readonly terms: Float64Array;
  readonly #metrics: readonly RankingMetric[];
  readonly #sums: UserSums;
  readonly #coverage: (CoverageTally | undefined)[];

  constructor(metrics: readonly RankingMetric[], catalogueSize: number) {
    this.terms = new Float64Array(1 + metrics.length).fill(1);
    this.#metrics = metrics;
    this.#sums = new UserSums(this.terms.length);
    this.#coverage = metrics.map(({ kind, k }) =>
      kind === 'coverage' ? new CoverageTally(k, catalogueSize) : undefined,
    );
  }

  /** `list` is best first, and ends at its first −1. `group` is its user's. Returns the places of its hits. */
  add(list: ArrayLike<number>, { isHit, count }: Relevant, group: number): number[] {
    const hitPlaces: number[] = [];
    for (let place = 1; place <= list.length && list[place - 1] >= 0; place++)
      if (isHit(list[place - 1])) hitPlaces.push(place);
    for (const coverage of this.#coverage) coverage?.add(list, group);
    this.addHits(hitPlaces, count, group);
    return hitPlaces;
  }

  /** Enough for every metric but coverage. */
  addHits(places: number[], relevantCount: number, group: number): void {
    for (let index = 0; index < this.#metrics.length; index++)
      this.terms[1 + index] =
        places.length === 0 ? 0 : scoreList(this.#metrics[index], places, relevantCount);
    this.#sums.add(group, this.terms);
  }

  /** One for each metric, in their order. */
  values(): number[] {
    const { total } = this.#sums;
    return this.#coverage.map((coverage, index) => coverage?.value ?? total[1 + index] / total[0]);
  }

  estimates(): Map<string, Estimate> {
    return new Map(
      this.#metrics.map(({ name }, index) => [
        name,
        this.#coverage[index]?.estimate(this.#sums) ?? meanOfLists(this.#sums, index),
      ]),
    );
  }
}

/** The metric at `index`, from sums of `terms`. */
export function meanOfLists(sums: UserSums, index: number): Estimate {
  return sums.estimate((total) => total[1 + index] / total[0], 'share');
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
