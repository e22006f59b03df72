import { allRows, emptyRows } from '@halfstep/kernel';
import { countPopularity, popularityRanking, topOfRanking, type Model } from '@halfstep/model';
import { CoverageTally } from './coverage-tally.ts';
import type { EvaluateOptions } from './evaluation.ts';
import { groupOf, type Estimates } from './intervals/estimate.ts';
import { UserSums } from './intervals/user-sums.ts';
import type { Contest } from './measurement.ts';
import type { RankingMetric } from './metric.ts';

/** For plain `map`, whose lists are the whole catalogue. */
const DEFAULT_LENGTH = 10;

/** How widely the lists of all a model's users range over the catalogue, beside those of the most popular items. */
export class Spread {
  readonly #model: Model;
  readonly #k: number;
  readonly #options: EvaluateOptions;
  readonly #tallies: Record<keyof Contest, SpreadTally>;
  readonly #isListed: Uint8Array;

  private constructor(model: Model, k: number, options: EvaluateOptions) {
    this.#model = model;
    this.#k = k;
    this.#options = options;
    this.#tallies = { model: new SpreadTally(model, k), baseline: new SpreadTally(model, k) };
    this.#isListed = new Uint8Array(model.users.ids.size);
  }

  /** Lists are as long as the first metric's. A model with no history has no popularity to tell novelty by. */
  static of(model: Model, metrics: readonly RankingMetric[], options: EvaluateOptions): Spread | undefined {
    if (options.overallOnly || model.history.entryCount === 0) return undefined;
    return new Spread(model, metrics.find(({ k }) => k < Infinity)?.k ?? DEFAULT_LENGTH, options);
  }

  /** Takes lists that were made to be scored, so that nobody is ranked twice. */
  add(user: number, list: Int32Array, popular: Int32Array): void {
    const group = groupOf(this.#model.users.ids, user);
    this.#tallies.model.add(list, group);
    this.#tallies.baseline.add(popular, group);
    this.#isListed[user] = 1;
  }

  /** Ranks for the users who have no list yet. */
  async finish(): Promise<Contest> {
    const [model, { includeSeen, session, onProgress }] = [this.#model, this.#options];
    const k = Math.min(this.#k, model.items.ids.size);
    const rest = allRows(this.#isListed.length).filter((user) => !this.#isListed[user]);
    let done = 0;
    for await (const batch of rest.length > 0 ? model.top(rest, k, { includeSeen, session }) : []) {
      const users = rest.subarray(done, (done += batch.queries.length));
      const exclude = includeSeen ? emptyRows(users.length) : model.history.selectEntries(users);
      const popular = topOfRanking(popularityRanking(model), { k, exclude }).rows;
      users.forEach((user, at) =>
        this.add(
          user,
          batch.rows.subarray(at * batch.k, (at + 1) * batch.k),
          popular.subarray(at * k, (at + 1) * k),
        ),
      );
      onProgress?.('ranking the other users', done, rest.length);
    }
    return { model: this.#tallies.model.estimates(), baseline: this.#tallies.baseline.estimates() };
  }
}

class SpreadTally {
  readonly #k: number;
  readonly #coverage: CoverageTally;
  /** An item's novelty is −log₂ of the share of users who took it, so one that half of them took has 1 bit. */
  readonly #novelty: Float32Array;
  readonly #sums = new UserSums(2);

  constructor(model: Model, k: number) {
    this.#k = k;
    this.#coverage = new CoverageTally(k, model.items.ids.size);
    this.#novelty = countPopularity(model).map((users) =>
      Math.log2(model.users.ids.size / Math.max(users, 1)),
    );
  }

  add(list: Int32Array, group: number): void {
    let [length, bits] = [0, 0];
    while (length < Math.min(list.length, this.#k) && list[length] >= 0)
      bits += this.#novelty[list[length++]];
    this.#coverage.add(list, group);
    this.#sums.add(group, [length, bits]);
  }

  estimates(): Estimates {
    return new Map([
      [`coverage@${this.#k}`, this.#coverage.estimate(this.#sums)],
      [
        `novelty@${this.#k}`,
        this.#sums.estimate(([length, bits]) => (length > 0 ? bits / length : 0), { least: 0 }),
      ],
    ]);
  }
}
