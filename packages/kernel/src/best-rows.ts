import type { TopK } from './kernel.ts';

/** `k` unfilled places for each query. */
export function emptyTop(queryCount: number, k: number, score = 0): TopK {
  return {
    rows: new Int32Array(queryCount * k).fill(-1),
    scores: new Float32Array(queryCount * k).fill(score),
  };
}

/**
 * Keeps the best of the rows that it is offered, as a heap with the worst on top. It compares as the kernel does,
 * by float32 score and then by the larger row, so the order of the offers does not matter.
 */
export class BestRows {
  /** A lower score cannot enter. */
  threshold = -Infinity;
  private readonly rows: Int32Array;
  private readonly scores: Float32Array;

  /** Fills `count` places of an `emptyTop`, whose score must be below any that will be offered. */
  constructor({ rows, scores }: TopK, start: number, count: number) {
    this.rows = rows.subarray(start, start + count);
    this.scores = scores.subarray(start, start + count);
  }

  offer(row: number, exactScore: number): void {
    const score = Math.fround(exactScore);
    if (!this.isWorse(0, row, score)) return;
    this.replaceWorst(row, score, this.rows.length);
    this.threshold = this.scores[0];
  }

  /** Puts the best first. The heap is spent afterwards. */
  sort(): void {
    const { rows, scores } = this;
    for (let last = rows.length - 1; last > 0; last--) {
      const row = rows[last];
      const score = scores[last];
      rows[last] = rows[0];
      scores[last] = scores[0];
      this.replaceWorst(row, score, last);
    }
  }

  private isWorse(place: number, row: number, score: number): boolean {
    return this.scores[place] < score || (this.scores[place] === score && this.rows[place] < row);
  }

  private replaceWorst(row: number, score: number, size: number): void {
    const { rows, scores } = this;
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && this.isWorse(child + 1, rows[child], scores[child])) child++;
      if (!this.isWorse(child, row, score)) break;
      rows[place] = rows[child];
      scores[place] = scores[child];
      place = child;
    }
    rows[place] = row;
    scores[place] = score;
  }
}
