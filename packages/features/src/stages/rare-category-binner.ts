import { checkParams } from '@halfstep/errors';
import { z } from 'zod';
import type { Frame } from '../frame/frame.ts';
import { byCount, countTerms, countValues } from './counts.ts';
import { checkCall, Transformer, type Estimator, type StageOptions } from './stage.ts';
import { columnPairs, someColumns, type ColumnPair } from './stage-params.ts';

const schema = z.strictObject({
  ...someColumns,
  minCount: z.int().min(1).default(5),
  otherLabel: z.string().default('__other'),
});

export type RareCategoryBinnerParams = z.input<typeof schema>;

/** Gives one label to all values seen fewer than `minCount` times, in columns of text or lists. */
export class RareCategoryBinner implements Estimator<RareCategoryBinnerModel> {
  readonly #params: z.output<typeof schema>;
  readonly #pairs: ColumnPair[];

  constructor(params: RareCategoryBinnerParams) {
    this.#params = checkParams('RareCategoryBinner', schema, params);
    this.#pairs = columnPairs('RareCategoryBinner', this.#params);
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<RareCategoryBinnerModel> {
    checkCall('RareCategoryBinner.fit', frame, options);
    const { minCount, otherLabel } = this.#params;
    const columns = this.#pairs.map((pair) => {
      const column = frame.column(pair.input, 'text', 'list');
      const counts = column.kind === 'text' ? countValues(column.values) : countTerms(column.values);
      return {
        ...pair,
        kept: byCount(new Map([...counts].filter(([, count]) => count >= minCount)), 'commonest'),
      };
    });
    return new RareCategoryBinnerModel({ columns, otherLabel });
  }
}

export class RareCategoryBinnerModel extends Transformer<{
  readonly columns: readonly (ColumnPair & { readonly kept: readonly string[] })[];
  readonly otherLabel: string;
}> {
  readonly kind = 'RareCategoryBinnerModel';
  readonly #kept = this.state.columns.map(({ kept }) => new Set(kept));

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('RareCategoryBinnerModel.transform', frame, options);
    return this.state.columns.reduce((result, { input, output }, index) => {
      const column = frame.column(input, 'text', 'list');
      const bin = (value: string): string => (this.#kept[index].has(value) ? value : this.state.otherLabel);
      return result.with(
        output,
        column.kind === 'text'
          ? { kind: 'text', values: column.values.map((value) => (value === null ? null : bin(value))) }
          : { kind: 'list', values: column.values.map((list) => list && list.map(bin)) },
      );
    }, frame);
  }
}
