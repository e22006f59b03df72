import { checkParams, InputError, quoteValue } from '@halfstep/errors';
import { z } from 'zod';
import type { Frame } from '../frame/frame.ts';
import { checkCall, Transformer, type Estimator, type StageOptions } from './stage.ts';
import { columnPairs, someColumns, type ColumnPair } from './stage-params.ts';

const schema = z.strictObject({
  ...someColumns,
  strategy: z.enum(['mean', 'median', 'mode']).default('mean'),
  missingValue: z.number().or(z.nan()).default(NaN),
});

export type ImputerParams = z.input<typeof schema>;

const strategies = {
  mean: (values: Float64Array) => values.reduce((sum, value) => sum + value) / values.length,
  /** With an even count, takes the lower of the middle two values, as Spark does. */
  median: (values: Float64Array) => values.sort()[(values.length - 1) >> 1],
  /** Of equally common values, takes the smallest. */
  mode(values: Float64Array): number {
    let [best, bestCount, runStart] = [NaN, 0, 0];
    values.sort().forEach((value, at) => {
      if (value !== values[runStart]) runStart = at;
      if (at - runStart + 1 > bestCount) [best, bestCount] = [value, at - runStart + 1];
    });
    return best;
  },
};

/** Fills the gaps in columns of numbers, booleans or times. */
export class Imputer implements Estimator<ImputerModel> {
  readonly #params: z.output<typeof schema>;
  readonly #pairs: ColumnPair[];

  constructor(params: ImputerParams) {
    this.#params = checkParams('Imputer', schema, params);
    this.#pairs = columnPairs('Imputer', this.#params);
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<ImputerModel> {
    checkCall('Imputer.fit', frame, options);
    const { strategy, missingValue } = this.#params;
    const columns = this.#pairs.map((pair) => {
      const { kind, values } = frame.column(pair.input, 'number', 'boolean', 'time');
      const known = values.filter((value) => !Number.isNaN(value) && value !== missingValue);
      if (known.length === 0)
        throw new InputError(
          'NO_ROWS',
          `The column ${quoteValue(pair.input)} has no value to take the ${strategy} of. Leave it out of the Imputer.`,
        );
      // A mean of booleans is a fraction.
      const isFraction = kind === 'boolean' && strategy === 'mean';
      return {
        ...pair,
        kind: isFraction ? ('number' as const) : kind,
        surrogate: strategies[strategy](known),
      };
    });
    return new ImputerModel({ columns, missingValue });
  }
}

export class ImputerModel extends Transformer<{
  readonly columns: readonly (ColumnPair & {
    readonly kind: 'number' | 'boolean' | 'time';
    readonly surrogate: number;
  })[];
  readonly missingValue: number;
}> {
  readonly kind = 'ImputerModel';

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('ImputerModel.transform', frame, options);
    const { columns, missingValue } = this.state;
    return columns.reduce((result, { input, output, kind, surrogate }) => {
      const { values } = frame.column(input, 'number', 'boolean', 'time');
      const filled = values.map((value) =>
        Number.isNaN(value) || value === missingValue ? surrogate : value,
      );
      return result.with(output, { kind, values: filled });
    }, frame);
  }
}
