import { itemsOf } from './held-out.ts';
import type { Scorer } from './scorer.ts';

/** Ranks items by how many users had them in training; ties go to the lower row. */
export class Popularity {
  readonly #ranked: Int32Array;
  readonly #excluded: Uint8Array;
  readonly #list: Int32Array;

  constructor({ seen, users, items }: Scorer, k: number) {
    const counts = new Int32Array(items.size);
    for (let user = 0; user < users.size; user++) {
      let previous = -1;
      for (const item of itemsOf(seen, user)) {
        if (item !== previous) counts[item]++;
        previous = item;
      }
    }
    this.#ranked = counts.map((_, item) => item).sort((a, b) => counts[b] - counts[a] || a - b);
    this.#excluded = new Uint8Array(items.size);
    this.#list = new Int32Array(k);
  }

  /** The top k that are not in `excluded`. The next call overwrites the result. */
  topItems(excluded: Iterable<number>): Int32Array {
    for (const item of excluded) this.#excluded[item] = 1;
    let length = 0;
    for (let place = 0; place < this.#ranked.length && length < this.#list.length; place++) {
      if (!this.#excluded[this.#ranked[place]]) this.#list[length++] = this.#ranked[place];
    }
    for (const item of excluded) this.#excluded[item] = 0;
    return this.#list.subarray(0, length);
  }
}
