import type { RowProblem } from '../kernel.ts';

/** A cursor over a problem's rows, which gives the terms of the equation stated at `RowProblem`. */
export class Row {
  readonly problem: RowProblem;
  index = 0;
  start = 0;
  end = 0;
  /** ρ */
  ridge = 0;
  /** The loss at x = 0. When that is 0, so is the solution. */
  lossAtZero = 0;

  constructor(problem: RowProblem) {
    this.problem = problem;
  }

  moveTo(index: number): void {
    const { offsets, values, source, rank, implicit, regParam, regOffset, regExponent } = this.problem;
    this.index = index;
    this.start = offsets[index];
    this.end = offsets[index + 1];
    let counted = 0;
    let loss = 0;
    for (let entry = this.start; entry < this.end; entry++) {
      const b = this.b(entry);
      if (!implicit || values[entry] > 0) counted++;
      loss += implicit ? b : b * b;
    }
    this.lossAtZero = loss;
    const { sourceCount = source.length / rank } = this.problem;
    this.ridge = regParam * (counted + regOffset * sourceCount) ** regExponent;
  }

  a(entry: number): number {
    const { implicit, values } = this.problem;
    return implicit ? implicit.alpha * Math.abs(values[entry]) : 1;
  }

  b(entry: number): number {
    const { implicit, values, biasMean, source, columns, rank } = this.problem;
    const rating = values[entry];
    if (implicit) return rating <= 0 ? 0 : 1 + implicit.alpha * rating;
    return biasMean === undefined ? rating : rating - biasMean - source[(columns[entry] + 1) * rank - 1];
  }

  readSource(entry: number, y: Float64Array): void {
    const { source, columns, rank, biasMean } = this.problem;
    const from = columns[entry] * rank;
    for (let d = 0; d < rank; d++) y[d] = source[from + d];
    if (biasMean !== undefined) y[rank - 1] = 1;
  }
}
