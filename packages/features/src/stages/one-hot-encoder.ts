import { checkParams, formatCount } from '@halfstep/errors';
import { z } from 'zod';
import { MAX_VECTOR_WIDTH, SparseBuilder } from '../frame/columns.ts';
import type { Frame } from '../frame/frame.ts';
import { checkCall, Transformer, type Estimator, type StageOptions } from './stage.ts';
import { badCell, columnPairs, someColumns, type ColumnPair } from './stage-params.ts';

const schema = z.strictObject({
  ...someColumns,
  dropLast: z.boolean().default(true),
  handleInvalid: z.enum(['error', 'keep']).default('error'),
});

export type OneHotEncoderParams = z.input<typeof schema>;

function isIndex(value: number, size: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < size;
}

/** Turns category indices into sparse vectors. */
export class OneHotEncoder implements Estimator<OneHotEncoderModel> {
  readonly #params: z.output<typeof schema>;
  readonly #pairs: ColumnPair[];

  constructor(params: OneHotEncoderParams) {
    this.#params = checkParams('OneHotEncoder', schema, params);
    this.#pairs = columnPairs('OneHotEncoder', this.#params);
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<OneHotEncoderModel> {
    checkCall('OneHotEncoder.fit', frame, options);
    const columns = this.#pairs.map((pair) => {
      const { values, labels } = frame.column(pair.input, 'number');
      if (labels) return { ...pair, size: labels.length, labels };
      const size = values.reduce((most, value, row) => {
        if (Number.isNaN(value)) return most;
        if (isIndex(value, MAX_VECTOR_WIDTH)) return Math.max(most, value + 1);
        throw badCell(
          pair.input,
          row,
          value,
          `which is not a whole number from 0 to below ${formatCount(MAX_VECTOR_WIDTH)}. Put a StringIndexer first.`,
        );
      }, 0);
      return { ...pair, size };
    });
    const { dropLast, handleInvalid } = this.#params;
    return new OneHotEncoderModel({ columns, dropLast, handleInvalid });
  }
}

export class OneHotEncoderModel extends Transformer<{
  readonly columns: readonly (ColumnPair & { readonly size: number; readonly labels?: readonly string[] })[];
  readonly dropLast: boolean;
  readonly handleInvalid: 'error' | 'keep';
}> {
  readonly kind = 'OneHotEncoderModel';

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('OneHotEncoderModel.transform', frame, options);
    const { columns, dropLast, handleInvalid } = this.state;
    return columns.reduce((result, { input, output, size, labels }) => {
      const width = Math.max(size + Number(handleInvalid === 'keep') - Number(dropLast), 0);
      const builder = new SparseBuilder(frame.rowCount);
      frame.column(input, 'number').values.forEach((value, row) => {
        const isKnown = isIndex(value, size);
        if (!isKnown && handleInvalid === 'error')
          throw badCell(
            input,
            row,
            value,
            `which is not an index from 0 to ${size - 1}. Set handleInvalid to "keep".`,
          );
        const index = isKnown ? value : size;
        if (index < width) builder.add(index, 1);
        builder.endRow();
      });
      return result.with(
        output,
        builder.finish(width, labels && [...labels, 'invalidValues'].slice(0, width)),
      );
    }, frame);
  }
}
