import { GROUPS, type Estimate } from './intervals/estimate.ts';

const [NOBODY, SEVERAL] = [-1, -2];

/** The share of a catalogue that is in the top `k` of some list. */
export class CoverageTally {
  readonly #k: number;
  /** For each item, the one group of users whose lists hold it. Without that group, it would not be covered. */
  readonly #holders: Int16Array;

  constructor(k: number, catalogueSize: number) {
    this.#k = k;
    this.#holders = new Int16Array(catalogueSize).fill(NOBODY);
  }

  add(list: ArrayLike<number>, group: number): void {
    for (let place = 0; place < Math.min(list.length, this.#k) && list[place] >= 0; place++) {
      const holder = this.#holders[list[place]];
      this.#holders[list[place]] = holder === NOBODY || holder === group ? group : SEVERAL;
    }
  }

  get value(): number {
    return (
      this.#holders.reduce((count, holder) => count + Number(holder !== NOBODY), 0) / this.#holders.length
    );
  }

  estimate({ users, groups }: Pick<Estimate, 'users' | 'groups'>): Estimate {
    const shifts = new Float64Array(GROUPS);
    for (const holder of this.#holders) if (holder >= 0) shifts[holder] -= 1 / this.#holders.length;
    return { value: this.value, shifts, users, groups, scale: { least: 0, most: 1 } };
  }
}
