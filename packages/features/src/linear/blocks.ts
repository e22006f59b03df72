import { formatCount, InputError } from '@halfstep/errors';
import type { SparseRows } from '@halfstep/kernel';

/** Features 0 to `denseWidth - 1` are the dense columns; the sparse ones follow. */
export interface FeatureShape {
  readonly denseWidth: number;
  readonly sparseWidth: number;
}

/**
 * Some rows of features. With widths 2 and 3, the rows [7, 8, 0, 1, 0] and [5, 6, 0, 0, 0] are
 * dense [7, 8, 5, 6], offsets [0, 1, 1], columns [1] and values [1]. Sparse columns count from 0 and may
 * come in any order, but none twice in a row.
 */
export type FeatureBlock = Required<SparseRows> & { readonly dense: Float32Array };

export type TrainingBlock = FeatureBlock & {
  /** 0 or 1. */
  readonly labels: Uint8Array;
  readonly weights: Float32Array;
};

/** Each block is one task, and 20,000 to 200,000 rows is a good size. Shared memory is not copied. */
export interface TrainingSet extends FeatureShape {
  readonly blocks: readonly TrainingBlock[];
  /** The features' names, used only in error messages. */
  readonly names?: readonly string[];
}

export function checkTrainingSet({ blocks, denseWidth, sparseWidth, names }: TrainingSet): void {
  const lastRowOf = new Float64Array(sparseWidth).fill(-1);
  let rowNumber = 0;
  const refuse = (problem: string): InputError =>
    new InputError('BAD_VALUE', `Row ${formatCount(rowNumber)} has ${problem}`);
  const badFeature = (value: number, feature: number): InputError =>
    refuse(
      `${value} in feature ${names ? JSON.stringify(names[feature]) : feature}. Features must be finite: impute or drop such values.`,
    );
  for (const { dense, offsets, columns, values, labels, weights } of blocks) {
    const rows = labels.length;
    if (dense.length !== rows * denseWidth || offsets.length !== rows + 1 || weights.length !== rows)
      throw new RangeError(`The columns of a training block do not all have ${rows} rows.`);
    for (let row = 0; row < rows; row++) {
      rowNumber++;
      if (labels[row] > 1) throw refuse(`the label ${labels[row]}. Labels must be 0 or 1.`);
      if (!(weights[row] >= 0 && weights[row] < Infinity))
        throw refuse(`the weight ${weights[row]}. Weights must be finite and not negative.`);
      for (let at = row * denseWidth, end = at + denseWidth; at < end; at++)
        if (!Number.isFinite(dense[at])) throw badFeature(dense[at], at % denseWidth);
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        const column = columns[at];
        if (!(lastRowOf[column] < rowNumber))
          throw new RangeError(`Row ${rowNumber} repeats sparse column ${column}, or it is out of range.`);
        lastRowOf[column] = rowNumber;
        if (!Number.isFinite(values[at])) throw badFeature(values[at], denseWidth + column);
      }
    }
  }
}
