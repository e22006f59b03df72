import { formatCount, InputError, mustBe, quoteValue } from '@halfstep/errors';
import { z } from 'zod';
import { MAX_VECTOR_WIDTH } from '../frame/columns.ts';

export const stageClassRule = mustBe("a stage's class", (value) => typeof value === 'function');

export const columnName = z.string().min(1);

const DEFAULT_TERM_WIDTH = 2 ** 18;
export const termVectorWidth = z.int().min(1).max(MAX_VECTOR_WIDTH).default(DEFAULT_TERM_WIDTH);

/** Without `outputCol`, the result replaces the input. */
export const oneColumn = { inputCol: columnName, outputCol: columnName.optional() };

/** A stage with these options takes either one column or several, as in Spark. */
export const someColumns = {
  inputCol: columnName.optional(),
  outputCol: columnName.optional(),
  inputCols: z.array(columnName).min(1).optional(),
  outputCols: z.array(columnName).optional(),
};

export interface ColumnPair {
  readonly input: string;
  readonly output: string;
}

export function columnPairs(stage: string, params: z.output<z.ZodObject<typeof someColumns>>): ColumnPair[] {
  const { inputCol, outputCol, inputCols, outputCols } = params;
  if (inputCol && !inputCols && !outputCols) return [{ input: inputCol, output: outputCol ?? inputCol }];
  const outputs = outputCols ?? inputCols;
  if (
    inputCols &&
    !inputCol &&
    !outputCol &&
    outputs?.length === inputCols.length &&
    new Set(outputs).size === outputs.length
  )
    return inputCols.map((input, index) => ({ input, output: outputs[index] }));
  throw new InputError(
    'BAD_OPTION',
    `${stage} takes either inputCol and outputCol, or inputCols and as many different outputCols.`,
  );
}

/** `row` counts from 0. */
export function badCell(column: string, row: number, value: unknown, problem: string): InputError {
  const shown = typeof value === 'string' ? quoteValue(value) : Number.isNaN(value) ? 'null' : String(value);
  return new InputError(
    'BAD_VALUE',
    `Row ${formatCount(row + 1)} has ${shown} in the column ${quoteValue(column)}, ${problem}`,
  );
}
