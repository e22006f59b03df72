import type { FeatureShape, TrainingBlock } from './blocks.ts';

export type Moments = {
  /** The sums of the weights, of their squares, and of the weights of the negative and the positive rows. */
  readonly totals: Float64Array;
  readonly means: Float64Array;
  /** Weighted sums of squared distances from the mean. */
  readonly squares: Float64Array;
};

/** A deviation below this share of the mean is only rounding error, so the feature counts as constant. */
const CONSTANT_SPREAD = 1e-10;

export function emptyMoments({ denseWidth, sparseWidth }: FeatureShape): Moments {
  const width = denseWidth + sparseWidth;
  return { totals: new Float64Array(4), means: new Float64Array(width), squares: new Float64Array(width) };
}

export function blockMoments(block: TrainingBlock, shape: FeatureShape): Moments {
  const { dense, offsets, columns, values, labels, weights } = block;
  const { denseWidth, sparseWidth } = shape;
  const moments = emptyMoments(shape);
  const { totals, means, squares } = moments;
  const storedWeight = new Float64Array(sparseWidth);
  for (let row = 0; row < labels.length; row++) {
    const weight = weights[row];
    totals[0] += weight;
    totals[1] += weight * weight;
    totals[2 + labels[row]] += weight;
    for (let column = 0; column < denseWidth; column++)
      means[column] += weight * dense[row * denseWidth + column];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      means[denseWidth + columns[at]] += weight * values[at];
      storedWeight[columns[at]] += weight;
    }
  }
  if (totals[0] === 0) return moments;
  for (let feature = 0; feature < means.length; feature++) means[feature] /= totals[0];
  for (let row = 0; row < labels.length; row++) {
    const weight = weights[row];
    for (let column = 0; column < denseWidth; column++) {
      const distance = dense[row * denseWidth + column] - means[column];
      squares[column] += weight * distance * distance;
    }
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const distance = values[at] - means[denseWidth + columns[at]];
      squares[denseWidth + columns[at]] += weight * distance * distance;
    }
  }
  for (let column = 0; column < sparseWidth; column++)
    squares[denseWidth + column] += (totals[0] - storedWeight[column]) * means[denseWidth + column] ** 2;
  return moments;
}

export function addMoments(whole: Moments, part: Moments): void {
  if (part.totals[0] === 0) return;
  const before = whole.totals[0];
  const share = part.totals[0] / (before + part.totals[0]);
  for (let feature = 0; feature < whole.means.length; feature++) {
    const gap = part.means[feature] - whole.means[feature];
    whole.means[feature] += gap * share;
    whole.squares[feature] += part.squares[feature] + gap * gap * before * share;
  }
  part.totals.forEach((total, index) => (whole.totals[index] += total));
}

/** Weighted sample standard deviations, as Spark's summariser defines them; exactly 0 for a constant. */
export function deviationsOf({ totals, means, squares }: Moments): Float64Array {
  const freedom = totals[0] - totals[1] / totals[0];
  return squares.map((square, feature) => {
    const deviation = freedom > 0 ? Math.sqrt(square / freedom) : 0;
    return deviation > CONSTANT_SPREAD * Math.abs(means[feature]) ? deviation : 0;
  });
}
