import type { FeatureBlock, FeatureShape, TrainingBlock } from './blocks.ts';

export interface LinearModel {
  /** For unstandardised features: the dense ones, then the sparse ones. */
  readonly coefficients: Float64Array;
  readonly intercept: number;
}

/** A tile this small stays in the processor's cache between the margin pass and the gradient pass. */
const TILE_ROWS = 128;

/** A point holds the coefficients and then the intercept. */
export function modelAt(point: Float64Array): LinearModel {
  return { coefficients: point.slice(0, -1), intercept: point[point.length - 1] };
}

export function sigmoid(margin: number): number {
  return 1 / (1 + Math.exp(-margin));
}

/** The log-odds of each row. */
export function marginsOf(model: LinearModel, block: FeatureBlock, denseWidth: number): Float64Array {
  const margins = new Float64Array(block.offsets.length - 1);
  denseMargins(block.dense, denseWidth, 0, margins.length, model.coefficients, margins);
  const sparse = model.coefficients.subarray(denseWidth);
  for (let row = 0; row < margins.length; row++)
    margins[row] += model.intercept + sparseMargin(block, row, sparse);
  return margins;
}

/** Gives a block's weighted sums: each coefficient's gradient, the intercept's, and then the log loss. */
export function logLossSums(model: LinearModel, block: TrainingBlock, shape: FeatureShape): Float64Array {
  const { dense, offsets, columns, values, labels, weights } = block;
  const { coefficients, intercept } = model;
  const { denseWidth } = shape;
  const sums = new Float64Array(coefficients.length + 2);
  const sparse = coefficients.subarray(denseWidth);
  const tile = new Float64Array(TILE_ROWS);
  let loss = 0;
  let interceptSlope = 0;
  for (let first = 0; first < labels.length; first += TILE_ROWS) {
    const count = Math.min(TILE_ROWS, labels.length - first);
    denseMargins(dense, denseWidth, first, count, coefficients, tile);
    for (let row = first; row < first + count; row++) {
      const margin = tile[row - first] + intercept + sparseMargin(block, row, sparse);
      const sign = 1 - 2 * labels[row];
      const wrongLogOdds = sign * margin;
      const decay = Math.exp(-Math.abs(margin));
      loss += weights[row] * (Math.max(wrongLogOdds, 0) + Math.log1p(decay));
      const slope = (sign * weights[row] * (wrongLogOdds > 0 ? 1 : decay)) / (1 + decay);
      interceptSlope += slope;
      tile[row - first] = slope;
      for (let at = offsets[row], end = offsets[row + 1]; at < end; at++)
        sums[denseWidth + columns[at]] += slope * values[at];
    }
    addDenseRows(dense, denseWidth, first, count, tile, sums);
  }
  sums.set([interceptSlope, loss], coefficients.length);
  return sums;
}

function sparseMargin({ offsets, columns, values }: FeatureBlock, row: number, sparse: Float64Array): number {
  let sum = 0;
  for (let at = offsets[row], end = offsets[row + 1]; at < end; at++) sum += sparse[columns[at]] * values[at];
  return sum;
}

/** Four rows at a time, so that each coefficient is loaded once and four sums advance side by side. */
function denseMargins(
  dense: Float32Array,
  width: number,
  first: number,
  count: number,
  coefficients: Float64Array,
  margins: Float64Array,
): void {
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let column = 0, at = (first + row) * width; column < width; column++, at++) {
      const coefficient = coefficients[column];
      a += coefficient * dense[at];
      b += coefficient * dense[at + width];
      c += coefficient * dense[at + 2 * width];
      d += coefficient * dense[at + 3 * width];
    }
    margins[row] = a;
    margins[row + 1] = b;
    margins[row + 2] = c;
    margins[row + 3] = d;
  }
  for (; row < count; row++) {
    let sum = 0;
    for (let column = 0; column < width; column++)
      sum += coefficients[column] * dense[(first + row) * width + column];
    margins[row] = sum;
  }
}

function addDenseRows(
  dense: Float32Array,
  width: number,
  first: number,
  count: number,
  slopes: Float64Array,
  sums: Float64Array,
): void {
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const a = slopes[row];
    const b = slopes[row + 1];
    const c = slopes[row + 2];
    const d = slopes[row + 3];
    for (let column = 0, at = (first + row) * width; column < width; column++, at++)
      sums[column] +=
        a * dense[at] + b * dense[at + width] + (c * dense[at + 2 * width] + d * dense[at + 3 * width]);
  }
  for (; row < count; row++) {
    for (let column = 0; column < width; column++)
      sums[column] += slopes[row] * dense[(first + row) * width + column];
  }
}
