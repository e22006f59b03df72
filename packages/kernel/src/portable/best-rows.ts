/** Keeps the best rows offered so far in the given arrays, as a heap with the worst on top. */
export class BestRows {
  /** A lower score cannot enter. */
  threshold = -Infinity;
  private readonly rows: Int32Array;
  private readonly scores: Float32Array;

  /** The arrays start full of row −1 with a score below any that will be offered. */
  constructor(rows: Int32Array, scores: Float32Array) {
    this.rows = rows;
    this.scores = scores;
  }

  offer(row: number, score: number): void {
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
