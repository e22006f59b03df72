import { InputError, quoteValue } from '@halfstep/errors';
import { emptyRows, sliceRows, withOnes } from '@halfstep/kernel';
import { lengthOf, type VectorColumn } from '../frame/columns.ts';
import type { Frame } from '../frame/frame.ts';
import type { FeatureBlock, TrainingSet } from '../linear/blocks.ts';

const BLOCK_ROWS = 2 ** 15;

/** A vector column that has the width a stage was fitted on. */
export function vectorsOfWidth(frame: Frame, name: string, width: number): VectorColumn {
  const column = frame.column(name, 'dense', 'sparse');
  if (column.width === width || frame.rowCount === 0) return { ...column, width };
  throw new InputError(
    'BAD_COLUMN',
    `The vectors in the column ${quoteValue(name)} have ${column.width} values, and the stage was fitted on ${width}. Make them with the same fitted stages.`,
  );
}

export function featureBlock(column: VectorColumn, start: number, end: number): FeatureBlock {
  if (column.kind === 'sparse') return { dense: new Float32Array(0), ...sliceRows(column, start, end) };
  const dense = column.values.subarray(start * column.width, end * column.width);
  return { dense, ...withOnes(emptyRows(end - start)) };
}

export function trainingSet(column: VectorColumn, labels: Uint8Array, weights: Float32Array): TrainingSet {
  const rowCount = lengthOf(column);
  const blocks = Array.from({ length: Math.ceil(rowCount / BLOCK_ROWS) }, (_, block) => {
    const [start, end] = [block * BLOCK_ROWS, Math.min((block + 1) * BLOCK_ROWS, rowCount)];
    return {
      ...featureBlock(column, start, end),
      labels: labels.subarray(start, end),
      weights: weights.subarray(start, end),
    };
  });
  const denseWidth = column.kind === 'dense' ? column.width : 0;
  return { blocks, denseWidth, sparseWidth: column.width - denseWidth, names: column.names };
}
