import { checkParams, InputError } from '@halfstep/errors';
import { z } from 'zod';
import { vectorValues, type SparseColumn } from '../frame/columns.ts';
import type { Frame } from '../frame/frame.ts';
import { checkTrainingSet } from '../linear/blocks.ts';
import { addMoments, blockMoments, deviationsOf, emptyMoments } from '../linear/moments.ts';
import { checkCall, Transformer, type Estimator, type StageOptions } from './stage.ts';
import { oneColumn } from './stage-params.ts';
import { trainingSet, vectorsOfWidth } from './vector-blocks.ts';

const schema = z.strictObject({
  ...oneColumn,
  withMean: z.boolean().default(false),
  withStd: z.boolean().default(true),
});

export type StandardScalerParams = z.input<typeof schema>;

/** Scales vectors to unit sample variance. `withMean` centres them too, which makes sparse vectors dense. */
export class StandardScaler implements Estimator<StandardScalerModel> {
  readonly #params: z.output<typeof schema>;

  constructor(params: StandardScalerParams) {
    this.#params = checkParams('StandardScaler', schema, params);
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<StandardScalerModel> {
    checkCall('StandardScaler.fit', frame, options);
    const column = frame.column(this.#params.inputCol, 'dense', 'sparse');
    if (frame.rowCount === 0)
      throw new InputError('NO_ROWS', 'StandardScaler needs at least one row to fit.');
    const data = trainingSet(
      column,
      new Uint8Array(frame.rowCount),
      new Float32Array(frame.rowCount).fill(1),
    );
    checkTrainingSet(data);
    const moments = emptyMoments(data);
    for (const block of data.blocks) addMoments(moments, blockMoments(block, data));
    return new StandardScalerModel({ ...this.#params, mean: moments.means, std: deviationsOf(moments) });
  }
}

export class StandardScalerModel extends Transformer<
  z.output<typeof schema> & { readonly mean: Float64Array; readonly std: Float64Array }
> {
  readonly kind = 'StandardScalerModel';

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('StandardScalerModel.transform', frame, options);
    const { inputCol, outputCol = inputCol, withMean, withStd, mean, std } = this.state;
    const column = vectorsOfWidth(frame, inputCol, mean.length);
    const { width, names } = column;
    const scales = std.map((deviation) => (withStd ? deviation && 1 / deviation : 1));
    if (column.kind === 'sparse' && !withMean) {
      const values = column.values.map((value, at) => value * scales[column.columns[at]]);
      return frame.with(outputCol, { ...column, values });
    }
    const values = (column.kind === 'dense' ? column.values : denseValues(column)).map(
      (value, at) => (withMean ? value - mean[at % width] : value) * scales[at % width],
    );
    return frame.with(outputCol, { kind: 'dense', width, values, names });
  }
}

function denseValues({ width, offsets, columns, values }: SparseColumn): Float32Array {
  const dense = vectorValues((offsets.length - 1) * width);
  for (let row = 0; row + 1 < offsets.length; row++)
    for (let at = offsets[row]; at < offsets[row + 1]; at++) dense[row * width + columns[at]] = values[at];
  return dense;
}
