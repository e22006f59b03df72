import type { TopK } from '@halfstep/kernel';

export function emptyTop(queryCount: number, k: number): TopK {
  return { rows: new Int32Array(queryCount * k).fill(-1), scores: new Float32Array(queryCount * k) };
}

/**
 * Keeps the `k` best of what it is offered, in the kernel's order: by float32 score, and the larger row first
 * among equals. So the order of the offers does not matter. A heap with the worst at its root.
 */
export class BestOf {
  /** A float32 score below this cannot get in. */
  floor = -Infinity;
  readonly #rows: Int32Array;
  readonly #scores: Float32Array;
  #size = 0;

  constructor(k: number) {
    this.#rows = new Int32Array(k);
    this.#scores = new Float32Array(k);
  }

  offer(row: number, exactScore: number): void {
    const score = Math.fround(exactScore);
    const k = this.#rows.length;
    if (this.#size < k) this.#rise(row, score);
    else if (this.#isWorse(0, row, score)) this.#sink(row, score);
    if (this.#size === k) this.floor = this.#scores[0];
  }

  /** Writes what it holds, best first, into that query's places, and starts afresh. */
  drainInto(top: TopK, query: number): void {
    const start = query * this.#rows.length;
    while (this.#size > 0) {
      const last = --this.#size;
      top.rows[start + last] = this.#rows[0];
      top.scores[start + last] = this.#scores[0];
      this.#sink(this.#rows[last], this.#scores[last]);
    }
    this.floor = -Infinity;
  }

  #isWorse(place: number, row: number, score: number): boolean {
    const held = this.#scores[place];
    return held < score || (held === score && this.#rows[place] < row);
  }

  #set(place: number, row: number, score: number): void {
    this.#rows[place] = row;
    this.#scores[place] = score;
  }

  #rise(row: number, score: number): void {
    let place = this.#size++;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (this.#isWorse(parent, row, score)) break;
      this.#set(place, this.#rows[parent], this.#scores[parent]);
      place = parent;
    }
    this.#set(place, row, score);
  }

  #sink(row: number, score: number): void {
    let place = 0;
    for (let child = 1; child < this.#size; child = 2 * place + 1) {
      if (child + 1 < this.#size && this.#isWorse(child + 1, this.#rows[child], this.#scores[child])) child++;
      if (!this.#isWorse(child, row, score)) break;
      this.#set(place, this.#rows[child], this.#scores[child]);
      place = child;
    }
    this.#set(place, row, score);
  }
}
