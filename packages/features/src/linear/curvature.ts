import { allRows, SeededRandom } from '@halfstep/kernel';
import type { TrainingBlock, TrainingSet } from './blocks.ts';
import { marginsOf, modelAt, sigmoid } from './log-loss.ts';
import type { InverseCurvature } from './minimize.ts';
import { blockMoments, deviationsOf } from './moments.ts';
import type { Standardized } from './standardize.ts';

const MAX_SAMPLE_ROWS = 30_000;
const MAX_COUPLED_FEATURES = 400;
const SAMPLE_ROWS_PER_FEATURE = 20;
/** Added to the Hessian's diagonal, times the mean curvature, so that collinear features stay solvable. */
const DAMPING = 1e-4;

/**
 * Estimates the objective's Hessian from a fixed sample of rows. This changes only the optimiser's path and
 * not where it ends; on correlated features it saves most of the passes over the data. The features that
 * the sample shows well are coupled in one matrix, and the others get the curvature of an average feature.
 */
export function sampledCurvature(
  data: TrainingSet,
  problem: Standardized,
): (point: Float64Array) => InverseCurvature {
  const sample = drawSample(data);
  const coupled = chooseCoupled(sample, data, problem);
  return (point) => {
    const margins = marginsOf(modelAt(problem.toRaw(point)), sample, data.denseWidth);
    const total = sample.weights.reduce((sum, weight) => sum + weight, 0) || 1;
    const curvatures = margins.map(
      (margin, row) => (sample.weights[row] * sigmoid(margin) * sigmoid(-margin)) / total,
    );
    const average = Math.max(
      curvatures.reduce((sum, curvature) => sum + curvature, 0),
      1e-12,
    );
    const hessian = coupledHessian(sample, curvatures, coupled, data.denseWidth, problem);
    return (isFree) => {
      const slots = coupled.map((_, slot) => slot).filter((slot) => isFree(coupled[slot]));
      const lower = slots.map((slot, row) =>
        Float64Array.from(slots.slice(0, row + 1), (other) => hessian[slot][other]),
      );
      slots.forEach((slot, row) => (lower[row][row] += problem.l2[coupled[slot]] + DAMPING * average));
      factorize(lower, DAMPING * average);
      return (vector) => {
        const solved = vector.map((value, at) => (isFree(at) ? value / (average + problem.l2[at]) : 0));
        const part = solve(
          lower,
          slots.map((slot) => vector[coupled[slot]]),
        );
        slots.forEach((slot, row) => (solved[coupled[slot]] = part[row]));
        return solved;
      };
    };
  };
}

/** Samples as many rows as let one estimate of the Hessian cost about half a pass over the data. */
function drawSample({ blocks, denseWidth }: TrainingSet): TrainingBlock {
  const rowCount = blocks.reduce((sum, { labels }) => sum + labels.length, 0);
  const perRow = 1 + denseWidth + blocks.reduce((sum, { values }) => sum + values.length, 0) / rowCount;
  const affordable = (rowCount * (2 * perRow + 100)) / Math.min(perRow, MAX_COUPLED_FEATURES) ** 2;
  const share = Math.min(affordable, MAX_SAMPLE_ROWS) / rowCount;
  const random = new SeededRandom(0);
  const picks: [TrainingBlock, number][] = [];
  for (const block of blocks)
    for (let row = 0; row < block.labels.length; row++) if (random.chance(share)) picks.push([block, row]);

  const offsets = new Int32Array(picks.length + 1);
  picks.forEach(
    ([from, row], to) => (offsets[to + 1] = offsets[to] + from.offsets[row + 1] - from.offsets[row]),
  );
  const dense = new Float32Array(picks.length * denseWidth);
  const [columns, values] = [new Int32Array(offsets[picks.length]), new Float32Array(offsets[picks.length])];
  picks.forEach(([from, row], to) => {
    dense.set(from.dense.subarray(row * denseWidth, (row + 1) * denseWidth), to * denseWidth);
    columns.set(from.columns.subarray(from.offsets[row], from.offsets[row + 1]), offsets[to]);
    values.set(from.values.subarray(from.offsets[row], from.offsets[row + 1]), offsets[to]);
  });
  const weights = Float32Array.from(picks, ([from, row]) => from.weights[row]);
  return { dense, offsets, columns, values, weights, labels: new Uint8Array(picks.length) };
}

/** Picks the coordinates that get a full Hessian: the commonest features that vary, then the intercept. */
function chooseCoupled(sample: TrainingBlock, data: TrainingSet, { deviations }: Standardized): number[] {
  const counts = new Int32Array(deviations.length).fill(sample.labels.length, 0, data.denseWidth);
  for (const column of sample.columns) counts[data.denseWidth + column]++;
  const sampled = deviationsOf(blockMoments(sample, data));
  const features = [...counts.keys()]
    .filter((at) => counts[at] >= SAMPLE_ROWS_PER_FEATURE && sampled[at] > 0.7 * deviations[at])
    .sort((left, right) => counts[right] - counts[left])
    .slice(0, Math.min(MAX_COUPLED_FEATURES, sample.labels.length / SAMPLE_ROWS_PER_FEATURE));
  return [...features.sort((left, right) => left - right), deviations.length];
}

/** Gives the lower triangle of the Hessian over `coupled`, in the optimiser's standardised coordinates. */
function coupledHessian(
  { dense, offsets, columns, values }: TrainingBlock,
  curvatures: Float64Array,
  coupled: readonly number[],
  denseWidth: number,
  { scales, centres }: Standardized,
): Float64Array[] {
  const size = coupled.length;
  const slotOf = new Int32Array(scales.length).fill(-1);
  coupled.slice(0, -1).forEach((feature, slot) => (slotOf[feature] = slot));
  const denseCount = coupled.filter((feature) => feature < denseWidth).length;
  const raw = coupled.map((_, slot) => new Float64Array(slot + 1));
  const [slots, entries] = [allRows(size), new Float64Array(size)];
  for (let row = 0; row < curvatures.length; row++) {
    let count = 0;
    for (; count < denseCount; count++) entries[count] = dense[row * denseWidth + coupled[count]];
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      slots[count] = slotOf[denseWidth + columns[at]];
      if (slots[count] >= 0) entries[count++] = values[at];
    }
    slots[count] = size - 1;
    entries[count++] = 1;
    for (let one = 0; one < count; one++) {
      const line = raw[slots[one]];
      const scaled = curvatures[row] * entries[one];
      for (let other = Math.min(one, denseCount - 1); other >= 0; other--)
        line[other] += scaled * entries[other];
      if (one < denseCount) continue;
      for (let other = denseCount; other < count; other++)
        if (slots[other] <= slots[one]) line[slots[other]] += scaled * entries[other];
    }
  }
  const interceptRow = raw[size - 1];
  const scale = coupled.map((feature) => scales[feature] ?? 1);
  const centre = coupled.map((feature) => centres[feature] ?? 0);
  return raw.map((line, i) =>
    line.map(
      (sum, j) =>
        scale[i] *
        scale[j] *
        (sum -
          centre[i] * interceptRow[j] -
          centre[j] * (interceptRow[i] - centre[i] * interceptRow[size - 1])),
    ),
  );
}

/** Replaces a lower triangle with its Cholesky factor. Pivots below `leastPivot` are raised to it. */
function factorize(lower: Float64Array[], leastPivot: number): void {
  lower.forEach((line, row) => {
    for (let column = 0; column <= row; column++) {
      const above = lower[column];
      let rest = line[column];
      for (let at = 0; at < column; at++) rest -= line[at] * above[at];
      line[column] = column < row ? rest / above[column] : Math.sqrt(Math.max(rest, leastPivot));
    }
  });
}

function solve(lower: readonly Float64Array[], vector: number[]): number[] {
  for (let row = 0; row < vector.length; row++) {
    for (let at = 0; at < row; at++) vector[row] -= lower[row][at] * vector[at];
    vector[row] /= lower[row][row];
  }
  for (let row = vector.length - 1; row >= 0; row--) {
    vector[row] /= lower[row][row];
    for (let at = 0; at < row; at++) vector[at] -= lower[row][at] * vector[row];
  }
  return vector;
}
