import { checkParams, InputError, quoteValue } from '@halfstep/errors';
import { z } from 'zod';
import { cellAt } from '../frame/cells.ts';
import type { Frame } from '../frame/frame.ts';
import { byCount, countValues, indexOf } from './counts.ts';
import { checkCall, Transformer, type Estimator, type StageOptions } from './stage.ts';
import { badCell, columnPairs, oneColumn, someColumns, type ColumnPair } from './stage-params.ts';

const UNKNOWN_LABEL = '__unknown';

const schema = z.strictObject({
  ...someColumns,
  stringOrderType: z
    .enum(['frequencyDesc', 'frequencyAsc', 'alphabetAsc', 'alphabetDesc'])
    .default('frequencyDesc'),
  handleInvalid: z.enum(['error', 'skip', 'keep']).default('error'),
});
const inverseSchema = z.strictObject({ ...oneColumn, labels: z.array(z.string()).readonly().optional() });

export type StringIndexerParams = z.input<typeof schema>;
export type IndexToStringParams = z.input<typeof inverseSchema>;

const orders = {
  frequencyDesc: (counts) => byCount(counts, 'commonest'),
  frequencyAsc: (counts) => byCount(counts, 'rarest'),
  alphabetAsc: (counts) => [...counts.keys()].sort(),
  alphabetDesc: (counts) => [...counts.keys()].sort().reverse(),
} satisfies Record<string, (counts: Map<string, number>) => string[]>;

function textsOf(frame: Frame, name: string): readonly (string | null)[] {
  const column = frame.column(name, 'text', 'number', 'boolean');
  if (column.kind === 'text') return column.values;
  return Array.from(column.values, (_, row) => cellAt(column, row)?.toString() ?? null);
}

/** Numbers the distinct values of a column from 0. */
export class StringIndexer implements Estimator<StringIndexerModel> {
  readonly #params: z.output<typeof schema>;
  readonly #pairs: ColumnPair[];

  constructor(params: StringIndexerParams) {
    this.#params = checkParams('StringIndexer', schema, params);
    this.#pairs = columnPairs('StringIndexer', this.#params);
  }

  async fit(frame: Frame, options: StageOptions = {}): Promise<StringIndexerModel> {
    checkCall('StringIndexer.fit', frame, options);
    const { stringOrderType, handleInvalid } = this.#params;
    const columns = this.#pairs.map((pair) => ({
      ...pair,
      labels: orders[stringOrderType](countValues(textsOf(frame, pair.input))),
    }));
    return new StringIndexerModel({ columns, handleInvalid });
  }
}

export class StringIndexerModel extends Transformer<{
  readonly columns: readonly (ColumnPair & { readonly labels: readonly string[] })[];
  readonly handleInvalid: 'error' | 'skip' | 'keep';
}> {
  readonly kind = 'StringIndexerModel';
  readonly #indices = this.state.columns.map(({ labels }) => indexOf(labels));

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('StringIndexerModel.transform', frame, options);
    const { columns, handleInvalid } = this.state;
    const skipped = new Set<number>();
    const indexed = columns.reduce((result, { input, output, labels }, index) => {
      const texts = textsOf(frame, input);
      const values = new Float64Array(texts.length).map((_, row) => {
        const text = texts[row];
        const found = text === null ? undefined : this.#indices[index].get(text);
        if (found !== undefined) return found;
        if (handleInvalid === 'error')
          throw badCell(
            input,
            row,
            text,
            'which the StringIndexer has no index for. Set handleInvalid to "keep" or "skip".',
          );
        if (handleInvalid === 'skip') skipped.add(row);
        return labels.length;
      });
      return result.with(output, {
        kind: 'number',
        values,
        labels: handleInvalid === 'keep' ? [...labels, UNKNOWN_LABEL] : labels,
      });
    }, frame);
    return indexed.filter((row) => !skipped.has(row));
  }
}

/** Turns indices back into text, by `labels` or else by those that a StringIndexer left on the column. */
export class IndexToString extends Transformer<z.output<typeof inverseSchema>> {
  readonly kind = 'IndexToString';

  constructor(params: IndexToStringParams) {
    super(checkParams('IndexToString', inverseSchema, params));
  }

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('IndexToString.transform', frame, options);
    const { inputCol, outputCol = inputCol } = this.state;
    const column = frame.column(inputCol, 'number');
    const labels = this.state.labels ?? column.labels;
    if (!labels)
      throw new InputError(
        'BAD_COLUMN',
        `The column ${quoteValue(inputCol)} did not come from a StringIndexer. Give IndexToString its labels.`,
      );
    const values = Array.from(column.values, (index, row) => {
      if (Number.isNaN(index)) return null;
      if (index in labels) return labels[index];
      throw badCell(inputCol, row, index, `which is not an index from 0 to ${labels.length - 1}.`);
    });
    return frame.with(outputCol, { kind: 'text', values });
  }
}
