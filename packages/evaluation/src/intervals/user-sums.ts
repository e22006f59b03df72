import { GROUPS, type Estimate, type Scale } from './estimate.ts';

/** Sums of some terms over users, kept for each group of users too, so that its size does not follow theirs. */
export class UserSums {
  readonly total: Float64Array;
  users = 0;
  readonly #byGroup = new Map<number, Float64Array>();

  constructor(width: number) {
    this.total = new Float64Array(width);
  }

  get groups(): number {
    return this.#byGroup.size;
  }

  add(group: number, terms: ArrayLike<number>): void {
    let sums = this.#byGroup.get(group);
    if (!sums) this.#byGroup.set(group, (sums = new Float64Array(this.total.length)));
    for (let at = 0; at < sums.length; at++) {
      sums[at] += terms[at];
      this.total[at] += terms[at];
    }
    this.users++;
  }

  estimate(statistic: (sums: Float64Array) => number, scale: Scale): Estimate {
    const { total, users, groups } = this;
    const [value, shifts, rest] = [statistic(total), new Float64Array(GROUPS), total.slice()];
    for (const [group, sums] of this.#byGroup) {
      for (let at = 0; at < rest.length; at++) rest[at] = total[at] - sums[at];
      shifts[group] = statistic(rest) - value;
    }
    return { value, shifts, groups, users, scale };
  }
}
