import { itemsOf } from './held-out.ts';
import type { Scorer } from './scorer.ts';

/** Ranks items by how many users had them in training; ties go to the lower row. */
export class Popularity {
  /** Training users, for each item. */
  readonly counts: Int32Array;
  readonly #ranked: Int32Array;
  readonly #excluded: Uint8Array;

  constructor({ seen, users, items }: Pick<Scorer, 'seen' | 'users' | 'items'>) {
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
    this.counts = counts;
  }

  /** The top k that are not in `excluded`, and whose `allowed` byte is not 0. */
  topItems(k: number, excluded: Iterable<number>, allowed?: Uint8Array): Int32Array {
    for (const item of excluded) this.#excluded[item] = 1;
    const list = new Int32Array(Math.min(k, this.#ranked.length));
    let length = 0;
    for (let place = 0; place < this.#ranked.length && length < list.length; place++) {
      const item = this.#ranked[place];
      if (!this.#excluded[item] && allowed?.[item] !== 0) list[length++] = item;
    }
    for (const item of excluded) this.#excluded[item] = 0;
    return list.subarray(0, length);
  }
}
